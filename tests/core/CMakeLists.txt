find_package(GTest REQUIRED)

# What several suites share: program generators, law suites and the like.
file(GLOB_RECURSE helper_sources CONFIGURE_DEPENDS helpers/*.cpp)
add_library(test_helpers INTERFACE)
target_include_directories(test_helpers INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_helpers INTERFACE kildall_core GTest::gtest_main)
if(helper_sources)
  add_library(test_helper_code STATIC ${helper_sources})
  target_include_directories(test_helper_code PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(test_helper_code PUBLIC kildall_core GTest::gtest)
  target_compile_options(test_helper_code PRIVATE -O1)
  set_source_files_properties(helpers/grammar.cpp PROPERTIES
    COMPILE_DEFINITIONS KILDALL_SUBJECTS="${CMAKE_CURRENT_SOURCE_DIR}/helpers/subjects")
  target_link_libraries(test_helpers INTERFACE test_helper_code)
endif()

# One executable for each folder of *_test.cpp files.
file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
foreach(source ${test_sources})
  get_filename_component(folder ${source} DIRECTORY)
  if(NOT TARGET ${folder}_tests)
    add_executable(${folder}_tests)
    target_link_libraries(${folder}_tests PRIVATE test_helpers)
    # Optimising test macros takes longer than it saves.
    target_compile_options(${folder}_tests PRIVATE -O0)
    # The linker keeps the first copy of an inline function, which should be the library's optimised one.
    if(CMAKE_SYSTEM_NAME STREQUAL Linux)
      target_link_options(${folder}_tests PRIVATE "LINKER:--whole-archive,$<TARGET_FILE:kildall_core>,--no-whole-archive")
    endif()
    add_test(NAME ${folder} COMMAND ${folder}_tests --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  endif()
  target_sources(${folder}_tests PRIVATE ${source})
endforeach()

# The Parma Polyhedra Library is a peer for tests and benchmarks only.
target_link_libraries(peers_tests PRIVATE ppl_c gmp)

# The walk-throughs in the manual are compiled from the pages themselves.
function(take_from_docs target page header)
  set(page ${PROJECT_SOURCE_DIR}/docs/${page})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
  file(READ ${page} page_text)
  string(REGEX MATCH "```cpp\n([^`]|`[^`])*" code "${page_text}")
  string(SUBSTRING "${code}" 7 -1 code)
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/from_docs/${header} CONTENT "${code}" @ONLY)
  target_include_directories(${target} PRIVATE ${PROJECT_BINARY_DIR}/from_docs)
endfunction()
take_from_docs(domain_tests domains.md walkthrough.hpp)
take_from_docs(analysis_tests memory.md ceiling.hpp)

# Unoptimised and instrumented, the analyses are some forty times slower, so their campaigns are cut short.
if(KILDALL_SANITIZE)
  set_tests_properties(analysis campaigns domain PROPERTIES ENVIRONMENT KILDALL_SEEDS=3)
  set_tests_properties(peers PROPERTIES DISABLED ON)
endif()
