# libsipwave. It takes what it needs from the core, whose symbols are all hidden.
file(GLOB api_sources CONFIGURE_DEPENDS solver/api/*.c)
add_library(libsipwave SHARED ${api_sources})
target_link_libraries(libsipwave PRIVATE sipwave_core)
target_link_options(libsipwave PRIVATE LINKER:--as-needed LINKER:--exclude-libs,ALL)
set_target_properties(libsipwave PROPERTIES OUTPUT_NAME sipwave EXPORT_NAME sipwave
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
