# Each test_*.c is a cmocka program, labelled `quick`: CI also runs it under the sanitizers.
# Each slow_*.c is one that CI runs at full speed only. Each test_*.py drives the built command,
# and so does each long_*.py, labelled `long`, which a plain tools/test leaves to CI.
pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
if(NOT CMOCKA_FOUND)
  message(STATUS "No cmocka, so no tests: tools/test installs it")
  return()
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC EXCLUDE_FROM_ALL ${support_sources})
target_link_libraries(test_support PUBLIC sipwave_core PkgConfig::CMOCKA)
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_custom_target(tests)
add_custom_target(quick_tests)
add_dependencies(tests sipwave-gmsh)
add_dependencies(quick_tests sipwave-gmsh)
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
  test_*.c slow_*.c test_*.py long_*.py)
foreach(file ${test_files})
  string(REGEX REPLACE "\\.(c|py)$" "" name ${file})
  string(REPLACE "/" "_" name ${name})
  if(file MATCHES "\\.py$")
    # Debian's own Python is the one that sees Debian's h5py and NumPy.
    add_test(NAME ${name} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/${file})
    if(file MATCHES "long_[^/]*$")
      set_tests_properties(${name} PROPERTIES LABELS long)
    endif()
  else()
    add_executable(${name} EXCLUDE_FROM_ALL ${file})
    target_link_libraries(${name} PRIVATE test_support)
    # Beside the command, where the Gmsh helper is found.
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    add_dependencies(tests ${name})
    add_test(NAME ${name} COMMAND ${name})
    if(file MATCHES "test_[^/]*$")
      set_tests_properties(${name} PROPERTIES LABELS quick)
      add_dependencies(quick_tests ${name})
    endif()
  endif()
  # Tests run side by side, so idle threads must not spin.
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600 ENVIRONMENT
    "SIPWAVE=${PROJECT_BINARY_DIR}/sipwave;PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support;OMP_NUM_THREADS=1;OMP_WAIT_POLICY=passive")
endforeach()
