#include "kildall/analysis/semantics/exposure.hpp"

#include <algorithm>

namespace kildall::analysis {

void Exposure::add(const Targets& targets) {
  if (targets.withFlags(0).leq(exposed_)) return;
  for (const ObjectId object : targets.objects())
    if (!exposed_.contains(object))
      isStale_ =
          isStale_ || wasConsulted_ || (wereFunctionsConsulted_ && objects_[object].kind == Objects::Kind::Function);
  exposed_ = exposed_.join(targets.withFlags(0));
  // An address of unknown origin is not renamed when its object is.
  for (const ObjectId object : targets.objects())
    if (objects_[object].kind == Objects::Kind::Instance)
      add(objects_.only(objects_[object].id));
    else if (objects_.isRecent(object))
      add(objects_.only(object + 1));
}

const Targets& Exposure::consult() {
  wasConsulted_ = true;
  return exposed_;
}

std::vector<ObjectId> Exposure::consultFunctions() {
  wereFunctionsConsulted_ = true;
  const auto all = exposed_.objects();
  const ObjectId end = objects_.ofFunction(static_cast<ir::FunctionId>(objects_.program().functions.size()));
  return {std::lower_bound(all.begin(), all.end(), objects_.ofFunction(0)),
          std::lower_bound(all.begin(), all.end(), end)};
}

} // namespace kildall::analysis
