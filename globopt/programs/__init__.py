"""Linear and convex programs, as the methods that need more than values receive them."""
