# One executable for each NAME_bench.cpp. They are built only on request, by `npm run bench`.
file(GLOB bench_sources CONFIGURE_DEPENDS *_bench.cpp)
foreach(source ${bench_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${name} PRIVATE test_helpers)
endforeach()
target_link_libraries(ppl_bench PRIVATE ppl_c gmp)
