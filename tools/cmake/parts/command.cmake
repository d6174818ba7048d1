# The sipwave command.
file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS tools/command/*.c)
add_executable(sipwave ${command_sources})
target_link_libraries(sipwave PRIVATE sipwave_core)
