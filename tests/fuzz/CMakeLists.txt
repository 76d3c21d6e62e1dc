if(NOT XQOPT_FUZZERS)
  return()
endif()

# Only the readers guide the search, so that the other tests of this build stay quick.
foreach(reader xquery xquery_parser notation notation_parser engine)
  target_compile_options(xqopt_${reader} PRIVATE -fsanitize-coverage=inline-8bit-counters,pc-table)
endforeach()

add_executable(fuzz_reader fuzz_reader.cpp)
xqopt_configure(fuzz_reader)
target_link_libraries(fuzz_reader PRIVATE xqopt_engine xqopt_xquery)
target_link_options(fuzz_reader PRIVATE -fsanitize=fuzzer)
