# sipwave_embed(TARGET SYMBOL FILE) compiles a file into a target, as text that ends in a zero:
#     extern const unsigned char SYMBOL[];
# FILE is relative to the project's root. The build runs this same file as a script.
if(CMAKE_SCRIPT_MODE_FILE)
  file(READ "${input}" bytes HEX)
  string(REGEX REPLACE "(................................)" "\\1\n" bytes "${bytes}")
  string(REGEX REPLACE "([0-9a-f][0-9a-f])" "0x\\1," bytes "${bytes}")
  file(WRITE "${output}" "const unsigned char ${symbol}[] = {\n${bytes}0};\n")
  return()
endif()

include_guard(GLOBAL)

function(sipwave_embed target symbol file)
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_FILE})
  set(input ${PROJECT_SOURCE_DIR}/${file})
  set(output ${PROJECT_BINARY_DIR}/embedded/${symbol}.c)
  add_custom_command(OUTPUT ${output} DEPENDS ${input} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} -Dinput=${input} -Doutput=${output} -Dsymbol=${symbol} -P ${script})
  target_sources(${target} PRIVATE ${output})
endfunction()
