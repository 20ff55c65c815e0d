#include "kildall/frontend/c/preprocessor.hpp"

using namespace kildall;

/// The input is called "a.h", so that it can include itself.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  Sources sources;
  const std::vector<frontend::SourceFile> given = {{"a.h", std::string(data, size)}};
  const FileReader none;
  frontend::Files files(sources, given, none);
  frontend::c::Names names;
  try {
    frontend::c::preprocess(files.open("a.h"), {}, frontend::DataModel::Lp64, files, names);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::Internal) throw;
  }
  return 0;
}
