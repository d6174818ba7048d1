# The estimators' small-matrix algebra, built once for each instruction set.
set(algebra ${PROJECT_SOURCE_DIR}/estimators/algebra)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_property(SOURCE ${algebra}/avx512.c PROPERTY COMPILE_OPTIONS -mavx512f -mfma -ffp-contract=fast)
  set_property(SOURCE ${algebra}/avx2.c PROPERTY COMPILE_OPTIONS -mavx2 -mfma -ffp-contract=fast)
endif()
