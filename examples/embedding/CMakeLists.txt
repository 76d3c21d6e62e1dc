cmake_minimum_required(VERSION 3.25)
project(embedding CXX)

if(XQOPT_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(xqopt GIT_REPOSITORY ${XQOPT_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(xqopt)
else()
  find_package(xqopt REQUIRED)
endif()

add_executable(embedding main.cpp)
target_link_libraries(embedding PRIVATE xqopt::xqopt)
