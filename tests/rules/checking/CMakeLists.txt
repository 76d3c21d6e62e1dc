xqopt_test(check xqopt_check)

function(xqopt_command_test name)
  add_test(NAME ${name} COMMAND xqopt ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

xqopt_command_test(plans test plans --require-coverage)
xqopt_command_test(fuzz fuzz --pairs 1500)

file(GLOB defaults CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/rules ${PROJECT_SOURCE_DIR}/rules/*/default.rules)
foreach(file IN LISTS defaults)
  get_filename_component(algebra ${file} DIRECTORY)
  set(check check default -a ${algebra} --no-warnings)
  if(algebra STREQUAL rel)
    # Two rules fire only on canonical plans, which a short search does not come upon. They get a
    # full search, and must be the only ones that the short one misses.
    xqopt_command_test(check_rel_translation ${check} --require-coverage
      --only drop-distinct-in-condition --only drop-distinct-in-comparison)
    xqopt_command_test(check_rel ${check} --instances 25)
    set_tests_properties(check_rel PROPERTIES PASS_REGULAR_EXPRESSION
      "untested +drop-distinct-in-condition.*untested +drop-distinct-in-comparison.* 0 refuted, 2 untested\n")
  else()
    xqopt_command_test(check_${algebra} ${check} --instances 40 --require-coverage)
  endif()
  # A mutant of rel costs several times as much as one of another algebra.
  set(effort "")
  if(algebra STREQUAL rel)
    set(effort --instances 200 --min-score 85)
  endif()
  xqopt_command_test(mutants_${algebra} check default -a ${algebra} --mutate ${effort})
endforeach()

# Each of these rules is wrong, and has to stay refuted at the default settings.
file(GLOB wrong CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/rules/wrong/*.rules)
foreach(file IN LISTS wrong)
  get_filename_component(name ${file} NAME_WE)
  xqopt_command_test(refute_${name} check ${file} --no-warnings)
  set_tests_properties(refute_${name} PROPERTIES PASS_REGULAR_EXPRESSION "\n0 passed, [0-9]+ refuted, 0 untested\n$")
endforeach()

add_test(NAME saxon_oracle COMMAND ${PROJECT_SOURCE_DIR}/tools/oracle/saxon.sh $<TARGET_FILE:xqopt> --pairs 1000)
set_tests_properties(saxon_oracle PROPERTIES SKIP_RETURN_CODE 77)
