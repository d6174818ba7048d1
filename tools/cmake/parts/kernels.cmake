# The tables and kernels that are generated at build time.
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})

# Builds kernels/generate/NAME.c with any further sources, and keeps what it prints as OUTPUT.
# Each target that compiles OUTPUT must depend on NAME_source, or Make writes it many times at once.
function(generate name output)
  add_executable(generate_${name} kernels/generate/${name}.c ${ARGN})
  target_link_libraries(generate_${name} PRIVATE m)
  add_custom_command(OUTPUT ${output} DEPENDS generate_${name}
    COMMAND generate_${name} > ${output}.new COMMAND ${CMAKE_COMMAND} -E rename ${output}.new ${output})
  add_custom_target(${name}_source DEPENDS ${output})
endfunction()

generate(gauss_table ${generated}/gauss_table.c)
target_sources(sipwave_core PRIVATE ${generated}/gauss_table.c)
add_dependencies(sipwave_core gauss_table_source)

generate(simplex_products ${generated}/simplex_products.c ${generated}/gauss_table.c
  kernels/element/basis.c kernels/element/quadrature.c kernels/element/shape.c
  kernels/support/error.c kernels/support/memory.c)
target_link_libraries(generate_simplex_products PRIVATE OpenMP::OpenMP_C)
add_dependencies(generate_simplex_products gauss_table_source)

# One build of kernels/simd, in both precisions. kernels/operator/backends.c chooses among them.
function(add_instruction_set name bytes straight_degree)
  if(SIPWAVE_SANITIZE)
    set(straight_degree 2)
  endif()
  foreach(types "double;int64_t" "float;int32_t")
    list(GET types 0 real)
    list(GET types 1 integer)
    add_library(simd_${name}_${real} OBJECT
      kernels/simd/backend.c kernels/simd/batch_algebra.c ${generated}/simplex_products.c)
    add_dependencies(simd_${name}_${real} simplex_products_source)
    target_compile_definitions(simd_${name}_${real} PRIVATE
      SIMD_REAL=${real} SIMD_INTEGER=${integer} SIMD_BYTES=${bytes} SIMD_SUFFIX=${name}_${real}
      SIMD_STRAIGHT_DEGREE=${straight_degree})
    target_compile_options(simd_${name}_${real} PRIVATE -ffp-contract=fast ${ARGN})
    # GCC cannot see that loops over the components fill what later ones read.
    target_compile_options(simd_${name}_${real} PRIVATE $<$<C_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
    target_sources(sipwave_core PRIVATE $<TARGET_OBJECTS:simd_${name}_${real}>)
  endforeach()
endfunction()

add_instruction_set(baseline 16 4)
option(SIPWAVE_AVX "Also build the kernels for AVX2 and AVX-512, which takes most of the time" ON)
if(SIPWAVE_AVX AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_property(SOURCE kernels/support/cpu.c kernels/operator/backends.c
    PROPERTY COMPILE_DEFINITIONS SIPWAVE_AVX)
  add_instruction_set(avx2 32 6 -mavx2 -mfma)
  add_instruction_set(avx512 64 6 -mavx512f -mavx512dq -mavx512vl -mfma)
endif()
