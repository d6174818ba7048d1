# The tables and kernels that are generated at build time.
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})

# Builds kernels/generate/NAME.c with any further sources, and keeps what it prints as OUTPUT.
function(generate name output)
  add_executable(generate_${name} kernels/generate/${name}.c ${ARGN})
  target_link_libraries(generate_${name} PRIVATE m)
  add_custom_command(OUTPUT ${output} DEPENDS generate_${name}
    COMMAND generate_${name} > ${output}.new COMMAND ${CMAKE_COMMAND} -E rename ${output}.new ${output})
endfunction()

generate(gauss_table ${generated}/gauss_table.c)
target_sources(sipwave_core PRIVATE ${generated}/gauss_table.c)
