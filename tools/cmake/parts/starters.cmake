# The cases that `sipwave new` prints. Parts load by name, so the command exists by now.
include(${PROJECT_SOURCE_DIR}/tools/cmake/embed.cmake)
foreach(physics acoustic elastic maxwell general)
  sipwave_embed(sipwave starter_${physics} tools/command/starters/${physics}.yaml)
endforeach()
