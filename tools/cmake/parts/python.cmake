# The Python package, in build/python and installed. Its library.txt leads to libsipwave.
set(library_file libsipwave.so.${PROJECT_VERSION_MAJOR})
file(GLOB python_files CONFIGURE_DEPENDS tools/python/sipwave/*.py tools/python/sipwave/py.typed)
file(WRITE ${PROJECT_BINARY_DIR}/python/sipwave/library.txt "../../${library_file}\n")
foreach(file ${python_files})
  configure_file(${file} ${PROJECT_BINARY_DIR}/python/sipwave/ COPYONLY)
endforeach()

set(python_folder lib/python3/dist-packages) # where Debian looks under /usr
file(RELATIVE_PATH installed_library ${CMAKE_INSTALL_PREFIX}/${python_folder}/sipwave
  ${CMAKE_INSTALL_FULL_LIBDIR}/${library_file})
file(WRITE ${package}/library.txt "${installed_library}\n")
install(FILES ${python_files} ${package}/library.txt DESTINATION ${python_folder}/sipwave)

# Under other prefixes, Python looks only in a folder named after its version.
find_program(SIPWAVE_PYTHON python3 HINTS /usr/bin DOC "The Python that is to find the package")
if(SIPWAVE_PYTHON)
  execute_process(COMMAND ${SIPWAVE_PYTHON} -c "import sys; print('%d.%d' % sys.version_info[:2])"
    OUTPUT_VARIABLE python_version OUTPUT_STRIP_TRAILING_WHITESPACE)
  file(WRITE ${package}/sipwave.pth "../../python3/dist-packages\n")
  install(CODE "
    set(site \"\${CMAKE_INSTALL_PREFIX}/lib/python${python_version}\")
    if(CMAKE_INSTALL_PREFIX STREQUAL /usr/local)
      file(INSTALL \"${package}/sipwave.pth\" DESTINATION \"\${site}/dist-packages\")
    endif()
    if(NOT CMAKE_INSTALL_PREFIX STREQUAL /usr)
      file(INSTALL \"${package}/sipwave.pth\" DESTINATION \"\${site}/site-packages\")
    endif()")
endif()
