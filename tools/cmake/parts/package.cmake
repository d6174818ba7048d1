# `cmake --install`, and the .deb of `cpack`. Whatever is installed may be moved as a whole.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(package ${PROJECT_BINARY_DIR}/package)

install(TARGETS sipwave)
install(TARGETS sipwave-gmsh DESTINATION libexec/sipwave) # where io/mesh/gmsh.c looks
install(TARGETS libsipwave EXPORT sipwave INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES solver/sipwave.h TYPE INCLUDE)

install(EXPORT sipwave NAMESPACE sipwave:: FILE sipwave-config.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/sipwave)
write_basic_package_version_file(${package}/sipwave-config-version.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES ${package}/sipwave-config-version.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/sipwave)

file(RELATIVE_PATH includes_from_libraries
  ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(tools/package/sipwave.pc.in ${package}/sipwave.pc @ONLY)
install(FILES ${package}/sipwave.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

add_custom_command(OUTPUT ${package}/sipwave.1
  DEPENDS sipwave tools/package/manual.cmake tools/package/sipwave.1.in
  COMMAND ${CMAKE_COMMAND} -Dsipwave=$<TARGET_FILE:sipwave> -Dversion=${PROJECT_VERSION}
    -Doutput=${package}/sipwave.1 -P ${PROJECT_SOURCE_DIR}/tools/package/manual.cmake
  COMMAND ${CMAKE_COMMAND} -E touch ${package}/sipwave.1)
add_custom_target(manual ALL DEPENDS ${package}/sipwave.1)
install(FILES ${package}/sipwave.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md CHANGELOG.md CONTRIBUTING.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(DIRECTORY cases DESTINATION ${CMAKE_INSTALL_DATADIR}/sipwave PATTERN out EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The sipwave project")
set(CPACK_PACKAGE_DESCRIPTION
  "It simulates acoustic, elastic and electromagnetic waves on Gmsh meshes.
This package has the command, the C library, the Python package, and examples.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, gmsh, python3-h5py, python3-meshio")
if(SIPWAVE_MPI)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openmpi-bin)
endif()
set(CPACK_DEBIAN_PACKAGE_DEPENDS python3-numpy)
# libnetcdf is not linked, so the search for dependencies misses it.
if(netcdf_file MATCHES "/libnetcdf(_mpi)?[.]so[.]([0-9]+)$")
  set(netcdf_package libnetcdf${CMAKE_MATCH_1}${CMAKE_MATCH_2})
  string(REPLACE "_mpi" "-mpi-" netcdf_package ${netcdf_package})
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", ${netcdf_package}")
endif()
include(CPack)
