xqopt_test(eval xqopt_core xqopt_nal xqopt_rsf xqopt_notation rapidcheck)
add_test(NAME random_lookups
  COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/random_lookups.py $<TARGET_FILE:xqopt>)
