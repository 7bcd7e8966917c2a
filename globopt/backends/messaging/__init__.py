"""Workers reached by messages. Threads, processes and MPI differ only in the channel."""
