# ENVIRONMENT leaves Node out, since its loader fails on Node 18 and later. The package hands over the compiled module.
add_link_options(--bind -fwasm-exceptions -sMODULARIZE -sEXPORT_ES6 -sUSE_ES6_IMPORT_META=0 -sENVIRONMENT=web,worker
                 -sFILESYSTEM=0 -sWASM_BIGINT -sDYNAMIC_EXECUTION=0 -sALLOW_MEMORY_GROWTH -sIMPORTED_MEMORY
                 -sINITIAL_MEMORY=16MB -sTOTAL_STACK=8MB -sMAXIMUM_MEMORY=2GB -sASSERTIONS=0 --no-entry)

# At -Oz, the C library's memcpy would go byte by byte.
add_link_options(-Os -flto)

add_executable(kildall embind/commands.cpp embind/lattices.cpp embind/solvers.cpp embind/states.cpp
                       embind/value_domain.cpp)
target_link_libraries(kildall PRIVATE kildall_core)
kildall_group_by_folder(kildall)

# The command line is a module of its own, so that pages need not download its argument parser.
add_executable(kildall-cli embind/terminal.cpp)
target_link_libraries(kildall-cli PRIVATE kildall_cli)
