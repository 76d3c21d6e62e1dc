set(XQOPT_QT3 ${PROJECT_SOURCE_DIR}/../shared/qt3 CACHE PATH "The folder of the QT3 catalog")

add_test(NAME qt3
  COMMAND xqopt-qt3 ${XQOPT_QT3} --skip-if-missing --algebra all
          --known-failures ${CMAKE_CURRENT_SOURCE_DIR}/known-failures.txt)
set_tests_properties(qt3 PROPERTIES SKIP_RETURN_CODE 77)

# The driver itself, on a catalog with wrong cases in it.
set(sample ${CMAKE_CURRENT_SOURCE_DIR}/sample)
add_test(NAME qt3_verdicts
  COMMAND xqopt-qt3 ${sample} --jobs 1 --timeout 2 --known-failures ${sample}/known-failures.txt)
add_test(NAME qt3_new_failure COMMAND xqopt-qt3 ${sample} --case true-unmet)
add_test(NAME qt3_fixed_failure
  COMMAND xqopt-qt3 ${sample} --case true-met --known-failures ${sample}/outdated-failures.txt)
set_tests_properties(qt3_new_failure qt3_fixed_failure PROPERTIES WILL_FAIL TRUE)

# Each plan written as XQuery, read and run again.
add_test(NAME qt3_through_xquery
  COMMAND xqopt-qt3 ${XQOPT_QT3} --skip-if-missing --algebra bsa --algebra core --through-xquery
          --known-failures ${CMAKE_CURRENT_SOURCE_DIR}/known-failures.txt)
set_tests_properties(qt3_through_xquery PROPERTIES SKIP_RETURN_CODE 77)

# The written meanings are slow, so they get the sets whose documents are small.
set(small_sets OrderByClause QuantifiedExpr DirElemContent LetClause Comp*Constructor TypeswitchExpr
               VarDecl PositionalVar Predicate PathExpr AxisStep.*)
list(TRANSFORM small_sets PREPEND --set=prod-)
add_test(NAME qt3_reference
  COMMAND xqopt-qt3 ${XQOPT_QT3} --skip-if-missing --reference --algebra all ${small_sets}
          --known-failures ${CMAKE_CURRENT_SOURCE_DIR}/known-failures.txt)
set_tests_properties(qt3_reference PROPERTIES SKIP_RETURN_CODE 77)
