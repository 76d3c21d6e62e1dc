#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/value/name.h"
#include "runtime/value/type.h"

namespace xqopt {

class Document;

/// A node's position in its store, which is its rank in document order.
using Pre = uint32_t;

/// The value of a date, a time or a Gregorian fragment: what the clock shows, and where.
struct Moment {
  static constexpr int16_t kNoTimezone = INT16_MIN;

  int64_t seconds = 0;  ///< Local time since 1970-01-01T00:00:00.
  int32_t nanos = 0;
  int16_t timezone = kNoTimezone;  ///< Minutes east of UTC.

  bool has_timezone() const { return timezone != kNoTimezone; }
  /// The implicit timezone is UTC on every machine, so that results do not depend on the place.
  int64_t utc_seconds() const { return has_timezone() ? seconds - timezone * 60 : seconds; }
};

/// The parts of a duration all have the same sign.
struct Duration {
  int64_t months = 0;
  int64_t seconds = 0;
  int32_t nanos = 0;

  bool operator==(const Duration&) const = default;
};

/// A node or an atomic value in 16 bytes. An item owns nothing: its text lies in a document, a plan
/// or a Heap, and must outlast it.
class Item {
 public:
  /// Uninitialized, like an int.
  Item() = default;

  static Item node(const Document* document, Pre pre) { return {Type::Node, document, pre}; }
  static Item tuple(const void* data, uint32_t size = 0) { return {Type::Tuple, data, size}; }
  static Item boolean(bool value) { return {Type::Boolean, int64_t{value}, 0}; }
  static Item integer(int64_t value) { return {Type::Integer, value, 0}; }
  static Item of_double(double value) { return {Type::Double, std::bit_cast<int64_t>(value), 0}; }
  static Item of_float(float value) { return of_double(value).retyped(Type::Float); }
  /// Refers to `text`; see new_string() for a copy. For textual types, and the bytes of binaries.
  static Item string(std::string_view text, Type type = Type::String) {
    return {type, text.data(), static_cast<uint32_t>(text.size())};
  }
  static Item untyped(std::string_view text) { return string(text, Type::UntypedAtomic); }
  static Item qname(Name name) { return {Type::QName, int64_t{name.id()}, 0}; }
  /// `unscaled` / 10^`scale`, for a scale from 0 to 18.
  static Item decimal(int64_t unscaled, uint32_t scale) {
    for (; scale > 0 && unscaled % 10 == 0; --scale) unscaled /= 10;
    return {Type::Decimal, unscaled, scale};
  }
  /// An integer or decimal that fits no other way, as its canonical text.
  static Item big_number(std::string_view digits, Type type) {
    Item item = string(digits, type);
    item.rest_ |= kBig;
    return item;
  }
  static Item moment(Moment value, Type type) {
    Item item(type, value.seconds, value.nanos);
    item.rest_ |= uint64_t{static_cast<uint16_t>(value.timezone)} << 16;
    return item;
  }
  static Item duration(Duration value, Type type);

  Type type() const { return static_cast<Type>(rest_ & 0xFF); }
  /// The same value under another type with the same representation.
  Item retyped(Type type) const {
    Item item = *this;
    item.rest_ = (rest_ & ~uint64_t{0xFF}) | static_cast<uint8_t>(type);
    return item;
  }
  bool is_node() const { return type() == Type::Node; }
  bool is_tuple() const { return type() == Type::Tuple; }
  bool is_atomic() const { return type() > Type::Tuple; }
  /// Whether this is an integer or decimal held as text().
  bool is_big() const { return (rest_ & kBig) != 0; }
  /// Whether as_integer() holds.
  bool is_small_integer() const { return is_integer(type()) && !is_big(); }

  // Each accessor requires an item of its kind.
  const Document& document() const { return *static_cast<const Document*>(pointer()); }
  Pre pre() const { return extra(); }
  const void* tuple_data() const { return pointer(); }
  uint32_t tuple_size() const { return extra(); }
  bool as_boolean() const { return payload_ != 0; }
  int64_t as_integer() const { return payload_; }
  double as_double() const { return std::bit_cast<double>(payload_); }  ///< Of a float, too.
  std::string_view text() const { return {static_cast<const char*>(pointer()), extra()}; }
  Name as_qname() const { return Name::from_id(static_cast<uint32_t>(payload_)); }
  int64_t unscaled() const { return payload_; }  ///< Of an integer or decimal that is not big.
  uint32_t scale() const { return extra(); }
  Moment as_moment() const {
    return {payload_, static_cast<int32_t>(extra()), static_cast<int16_t>(rest_ >> 16)};
  }
  Duration as_duration() const;

  /// The same bits: node identity for nodes, and sufficient for equality otherwise.
  bool identical(const Item& other) const {
    return payload_ == other.payload_ && rest_ == other.rest_;
  }

 private:
  static constexpr uint64_t kBig = 0x100;

  Item(Type type, int64_t payload, uint32_t extra)
      : payload_(payload), rest_(uint64_t{extra} << 32 | static_cast<uint8_t>(type)) {}
  Item(Type type, const void* pointer, uint32_t extra)
      : Item(type, std::bit_cast<int64_t>(pointer), extra) {}
  const void* pointer() const { return std::bit_cast<const void*>(payload_); }
  uint32_t extra() const { return static_cast<uint32_t>(rest_ >> 32); }

  // Two whole words, so that an item travels in registers and is stored without partial writes.
  int64_t payload_;
  uint64_t rest_;  // From the low end: type 8, flags 8, timezone 16, length or pre or scale 32.
};
static_assert(sizeof(Item) == 16);

/// A sequence that somebody else owns.
using Items = std::span<const Item>;

}  // namespace xqopt
