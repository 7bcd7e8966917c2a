// value.py for an OpenCL device, operation for operation, so that both round alike.

enum { SMOOTHNESS, CURVATURE, ROWS, HEADER };
enum { RADIUS, VALUE, CENTRE };

double squared_distance(global const double *x, int dimension, global const double *row) {
    double total = 0;
    for (int axis = 0; axis < dimension; axis++) {
        double step = x[axis] - row[CENTRE + axis];
        total += step * step;
    }
    return total;
}

double value_in_basin(global const double *x, int dimension, global const double *data,
                      global const double *row, double away) {
    if (away < 1e-10)
        return row[VALUE];
    double projection = 0, height = 0;
    for (int axis = 0; axis < dimension; axis++) {
        double towards_vertex = data[HEADER + CENTRE + axis] - row[CENTRE + axis];
        projection += (x[axis] - row[CENTRE + axis]) * towards_vertex;
        height += towards_vertex * towards_vertex;
    }
    double q = away / row[RADIUS];
    double a = (height - row[VALUE]) / (row[RADIUS] * row[RADIUS]);
    double s = projection / (away * row[RADIUS]);
    double shape;
    if (data[SMOOTHNESS] == 0) {
        shape = 1 - 2 * s + a;
    } else if (data[SMOOTHNESS] == 1) {
        shape = 1 - 4 * s + 3 * a + 2 * (s - a) * q;
    } else {
        double h = data[CURVATURE] / 2;
        double linear = 10 * a - 12 * s + 3 - 3 * h;
        double quadratic = 16 * s - 15 * a - 3 + 3 * h;
        double cubic = 6 * a - 6 * s + 1 - h;
        shape = h + q * (linear + q * (quadratic + q * cubic));
    }
    return row[VALUE] + away * away * shape;
}

double objective(global const double *x, int dimension, global const double *data) {
    for (int basin = 1; basin < data[ROWS]; basin++) {
        global const double *row = data + HEADER + basin * (CENTRE + dimension);
        double squared = squared_distance(x, dimension, row);
        if (squared <= row[RADIUS] * row[RADIUS])
            return value_in_basin(x, dimension, data, row, sqrt(squared));
    }
    return squared_distance(x, dimension, data + HEADER);
}
