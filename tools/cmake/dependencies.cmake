# The libraries that sipwave links, as the one target sipwave_dependencies.
find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET openblas lapacke yaml-0.1 muparser jansson)

add_library(sipwave_dependencies INTERFACE)
target_link_libraries(sipwave_dependencies INTERFACE PkgConfig::LIBRARIES OpenMP::OpenMP_C m)

if(SIPWAVE_MPI)
  find_package(MPI REQUIRED COMPONENTS C)
  find_library(METIS_LIBRARY metis REQUIRED)
  find_path(METIS_INCLUDE_DIR metis.h PATH_SUFFIXES metis REQUIRED)
  target_include_directories(sipwave_dependencies SYSTEM INTERFACE ${METIS_INCLUDE_DIR})
  target_link_libraries(sipwave_dependencies INTERFACE MPI::MPI_C ${METIS_LIBRARY})
  target_compile_definitions(sipwave_dependencies INTERFACE SIPWAVE_MPI)
  pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-openmpi hdf5)
else()
  pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-serial hdf5)
endif()
target_link_libraries(sipwave_dependencies INTERFACE PkgConfig::HDF5)

# Some formats need a library of their own. A build without one says so when it is asked for them.
option(SIPWAVE_NETCDF "Read NetCDF-3 grids, if libnetcdf is found" ON)
option(SIPWAVE_SEGY "Read SEG-Y grids and write SEG-Y traces, if libsegyio is found" ON)
option(SIPWAVE_WAV "Write WAV files, if libsndfile and libsamplerate are found" ON)

if(SIPWAVE_NETCDF)
  find_path(NETCDF_INCLUDE_DIR netcdf.h
    PATHS /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/netcdf/mpi/include)
  find_library(NETCDF_LIBRARY NAMES netcdf netcdf_mpi)
endif()
if(SIPWAVE_NETCDF AND NETCDF_INCLUDE_DIR AND NETCDF_LIBRARY MATCHES "[.]so")
  # It is loaded when needed, by the name that linking would have recorded. It reads only the
  # formats that are not HDF5, so its flavour of HDF5 need not be ours.
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${NETCDF_LIBRARY} OUTPUT_VARIABLE netcdf_headers)
  cmake_path(GET NETCDF_LIBRARY PARENT_PATH netcdf_folder)
  set(netcdf_file ${NETCDF_LIBRARY})
  if(netcdf_headers MATCHES "SONAME +([^\n]+)")
    set(netcdf_file ${netcdf_folder}/${CMAKE_MATCH_1})
  endif()
  set_source_files_properties(io/grid/netcdf.c PROPERTIES INCLUDE_DIRECTORIES ${NETCDF_INCLUDE_DIR}
    COMPILE_DEFINITIONS SIPWAVE_NETCDF_LIBRARY="${netcdf_file}")
  target_link_libraries(sipwave_dependencies INTERFACE ${CMAKE_DL_LIBS})
else()
  message(STATUS "Without libnetcdf: NetCDF-3 grids will be refused (NetCDF-4 needs only HDF5)")
endif()

if(SIPWAVE_SEGY)
  find_path(SEGYIO_INCLUDE_DIR segyio/segy.h)
  find_library(SEGYIO_LIBRARY segyio)
endif()
if(SIPWAVE_SEGY AND SEGYIO_INCLUDE_DIR AND SEGYIO_LIBRARY)
  set_source_files_properties(io/grid/segy.c io/output/segy.c PROPERTIES
    INCLUDE_DIRECTORIES ${SEGYIO_INCLUDE_DIR} COMPILE_DEFINITIONS SIPWAVE_SEGY)
  target_link_libraries(sipwave_dependencies INTERFACE ${SEGYIO_LIBRARY})
else()
  message(STATUS "Without libsegyio: SEG-Y will be refused")
endif()

if(SIPWAVE_WAV)
  pkg_check_modules(SOUND IMPORTED_TARGET sndfile samplerate)
endif()
if(SIPWAVE_WAV AND SOUND_FOUND)
  set_source_files_properties(io/output/wav.c PROPERTIES COMPILE_DEFINITIONS SIPWAVE_WAV)
  target_link_libraries(sipwave_dependencies INTERFACE PkgConfig::SOUND)
else()
  message(STATUS "Without libsndfile and libsamplerate: WAV will be refused")
endif()
