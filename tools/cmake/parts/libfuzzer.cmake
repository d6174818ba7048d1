# The fuzz targets, for tests/fuzz/run. They get a library of their own, without the SIMD kernels.
option(SIPWAVE_FUZZ "Build the libFuzzer targets; needs clang" OFF)
if(NOT SIPWAVE_FUZZ)
  return()
endif()

file(GLOB reader_sources CONFIGURE_DEPENDS kernels/support/*.c kernels/element/*.c kernels/mesh/*.c
  kernels/physics/*.c kernels/space/*.c kernels/model/*.c kernels/operator/cost.c
  kernels/operator/kind.c io/text/*.c io/grid/*.c io/case/*.c io/mesh/*.c io/output/*.c)
add_library(fuzz_readers STATIC ${reader_sources} ${generated}/gauss_table.c tests/fuzz/harness.c)
target_link_libraries(fuzz_readers PUBLIC sipwave_dependencies)
target_compile_options(fuzz_readers PUBLIC -fsanitize=fuzzer-no-link)

foreach(name case tables grid wire checkpoint)
  add_executable(fuzz_${name} tests/fuzz/${name}.c)
  target_link_libraries(fuzz_${name} PRIVATE fuzz_readers -fsanitize=fuzzer)
endforeach()
