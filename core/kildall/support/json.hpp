#pragma once

#include "kildall/support/error.hpp"
#include "kildall/support/integer.hpp"

#include <memory>
#include <span>
#include <vector>

namespace kildall {

/// A value in a parsed JSON document. It knows its path, so that whatever is wrong with it is reported as, say,
/// "edges[3].to: expected a whole number".
class Json {
public:
  /// `kind` is that of the errors, both now and when values are read.
  static Json parse(std::string_view text, ErrorKind kind = ErrorKind::Usage, const std::string& file = {});

  /// Whether there is a value other than null. A member that is missing is false.
  explicit operator bool() const;
  bool isString() const;
  bool isNumber() const;
  bool isArray() const;
  bool isObject() const;

  Json operator[](std::string_view key) const;
  std::vector<Json> elements() const;
  /// In the order of their keys.
  std::vector<std::pair<std::string, Json>> members() const;
  /// Refuses any other member, and suggests the nearest of these.
  void allowOnly(std::span<const std::string_view> keys) const;
  void allowOnly(std::initializer_list<std::string_view> keys) const { allowOnly({keys.begin(), keys.size()}); }

  const std::string& string() const;
  /// The elements of an array of strings; none if the value is missing.
  std::vector<std::string> strings() const;
  /// False if the value is missing.
  bool flag() const;
  double number() const;
  /// A whole number from 0 to `max`.
  std::uint64_t natural(std::uint64_t max = UINT32_MAX) const;
  /// A whole number, or a string of its decimal digits.
  Integer integer() const;
  /// The index of this string among `names`.
  std::size_t choice(std::span<const std::string_view> names) const;

  [[noreturn]] void fail(const std::string& message) const;

private:
  struct Document;
  Json(std::shared_ptr<const Document> document, const void* node, std::string path)
      : document_(std::move(document)), node_(node), path_(std::move(path)) {}
  [[noreturn]] void expected(const std::string& what) const;

  std::shared_ptr<const Document> document_;
  const void* node_; // of the library's type, which only json.cpp sees; null if missing
  std::string path_;
};

/// Writes JSON as it goes, with no tree in between. Bytes that are not UTF-8 become U+FFFD.
class JsonWriter {
public:
  /// Containers nested less deeply than this have a line for each element.
  explicit JsonWriter(unsigned spreadDepth = 2) : spreadDepth_(spreadDepth) {}

  JsonWriter& key(std::string_view name);
  JsonWriter& value(std::string_view text);
  JsonWriter& value(const char* text) { return value(std::string_view(text)); }
  JsonWriter& value(const std::string& text) { return value(std::string_view(text)); }
  JsonWriter& value(bool truth) { return raw(truth ? "true" : "false"); }
  /// A number if every JSON reader holds it exactly, and otherwise a string of digits.
  JsonWriter& value(const Integer& number);
  template <std::integral T>
  JsonWriter& value(T number) {
    return value(Integer(number));
  }
  template <typename T>
  JsonWriter& value(const std::vector<T>& elements) {
    return array([&] {
      for (const auto& element : elements) value(element);
    });
  }
  JsonWriter& null() { return raw("null"); }
  /// Text that is JSON already.
  JsonWriter& raw(std::string_view json);

  template <typename T>
  JsonWriter& field(std::string_view name, const T& content) {
    return key(name).value(content);
  }
  template <typename Body>
  JsonWriter& object(Body&& body) {
    open('{');
    body();
    return close('}');
  }
  template <typename Body>
  JsonWriter& array(Body&& body) {
    open('[');
    body();
    return close(']');
  }
  /// The member `name`: an array with an object for each item, whose members `fields` writes.
  template <typename Items, typename Fields>
  JsonWriter& objects(std::string_view name, const Items& items, Fields&& fields) {
    return key(name).array([&] {
      for (const auto& item : items) object([&] { fields(item); });
    });
  }

  /// The document, with a final newline.
  std::string take() { return std::move(text_ += '\n'); }

private:
  void open(char bracket);
  JsonWriter& close(char bracket);
  void separate();

  std::string text_;
  unsigned spreadDepth_;
  unsigned depth_ = 0;
  bool isFirst_ = true;
  bool followsKey_ = false;
};

} // namespace kildall
