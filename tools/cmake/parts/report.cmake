# The report's template, style and scripts, compiled into the library.
include(${CMAKE_CURRENT_LIST_DIR}/../embed.cmake)
foreach(file template.html style.css format.js plot.js field.js traces.js tables.js run.js
    comparison.js)
  get_filename_component(stem ${file} NAME_WE)
  sipwave_embed(sipwave_core sw_page_${stem} io/report/page/${file})
endforeach()
