# The libraries that sipwave links, as the one target sipwave_dependencies.
find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET openblas lapacke yaml-0.1 muparser jansson)

add_library(sipwave_dependencies INTERFACE)
target_link_libraries(sipwave_dependencies INTERFACE PkgConfig::LIBRARIES OpenMP::OpenMP_C m)

if(SIPWAVE_MPI)
  find_package(MPI REQUIRED COMPONENTS C)
  find_library(METIS_LIBRARY metis REQUIRED)
  target_link_libraries(sipwave_dependencies INTERFACE MPI::MPI_C ${METIS_LIBRARY})
  target_compile_definitions(sipwave_dependencies INTERFACE SIPWAVE_MPI)
  pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-openmpi hdf5)
else()
  pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-serial hdf5)
endif()
target_link_libraries(sipwave_dependencies INTERFACE PkgConfig::HDF5)
