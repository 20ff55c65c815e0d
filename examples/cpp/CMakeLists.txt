cmake_minimum_required(VERSION 3.21)
project(last_digit LANGUAGES CXX)

find_package(kildall REQUIRED)

add_executable(last_digit last_digit.cpp)
target_link_libraries(last_digit PRIVATE kildall::kildall)
