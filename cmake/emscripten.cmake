# Finds Emscripten's own toolchain file, wherever Emscripten is installed.
execute_process(COMMAND em-config EMSCRIPTEN_ROOT OUTPUT_VARIABLE emscripten_root OUTPUT_STRIP_TRAILING_WHITESPACE)
if(NOT emscripten_root)
  message(FATAL_ERROR "The WebAssembly build needs Emscripten. On Debian: sudo apt-get install emscripten")
endif()
include(${emscripten_root}/cmake/Modules/Platform/Emscripten.cmake)
