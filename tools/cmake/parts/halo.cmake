# Measures partitions for planning large runs, as in docs/mpi.md. Built only when asked for.
add_executable(halo-sizes EXCLUDE_FROM_ALL tools/halo/main.c)
target_link_libraries(halo-sizes PRIVATE sipwave_core)
