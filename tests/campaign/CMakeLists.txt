# The oracles of the core's tests, for runs that are too long for a test.
add_executable(campaign main.cpp)
# The linker keeps the first copy of an inline function, which should be the library's optimised one.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_link_options(campaign PRIVATE "LINKER:--whole-archive,$<TARGET_FILE:kildall_core>,--no-whole-archive")
endif()
target_link_libraries(campaign PRIVATE test_helper_code)
