"""From a C file to our own tree, by way of libclang. Only this folder imports it, and only in a worker process."""
