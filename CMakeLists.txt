cmake_minimum_required(VERSION 3.22)
project(sipwave VERSION 0.2.0 LANGUAGES C
  DESCRIPTION "Explicit SIPDG wave solver with proven penalties and time steps")

option(SIPWAVE_MPI "Run on several ranks under mpirun" ON)
option(SIPWAVE_TESTS "Build the tests, as the target `tests`" ON)
option(SIPWAVE_WERROR "Treat warnings as errors" OFF)
option(SIPWAVE_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wconversion -Wshadow -fno-math-errno)
add_compile_definitions(_GNU_SOURCE SIPWAVE_VERSION="${PROJECT_VERSION}")
include_directories(${PROJECT_SOURCE_DIR})
if(SIPWAVE_WERROR)
  add_compile_options(-Werror)
endif()
if(SIPWAVE_SANITIZE)
  set(CMAKE_C_FLAGS_RELEASE "-O1 -g1")
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

include(tools/cmake/dependencies.cmake)

# All of the library, with its inner functions open to the command and the tests.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS kernels/*.c estimators/*.c io/*.c solver/*.c)
list(FILTER library_sources EXCLUDE REGEX "/(kernels/simd|kernels/generate|io/mesh/helper)/")
add_library(sipwave_core STATIC ${library_sources})
target_link_libraries(sipwave_core PUBLIC sipwave_dependencies)

# The stepper takes a term from each of these files.
file(GLOB terms CONFIGURE_DEPENDS solver/stepping/terms/*.c)
list(TRANSFORM terms REPLACE ".*/(.*)\\.c" "TERM(\\1)")
list(JOIN terms " " terms)
set_source_files_properties(solver/stepping/term_list.c PROPERTIES
  COMPILE_DEFINITIONS "SW_TERMS=${terms}")

# Each of these files adds one part: kernels by instruction set, the command, packaging and so on.
file(GLOB parts CONFIGURE_DEPENDS tools/cmake/parts/*.cmake)
foreach(part ${parts})
  include(${part})
endforeach()

if(SIPWAVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
