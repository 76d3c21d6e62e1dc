// An xs:decimal is held as its canonical text, and NaN, which SQLite would make NULL, as 'NaN'.
#include "algebra/rel/sql/sqlite_functions.h"

#include <sqlite3.h>

#include "algebra/rel/sql/dialect.h"
#include "runtime/function/context.h"
#include "runtime/function/library.h"
#include "runtime/value/cast.h"
#include "runtime/value/compare.h"
#include "runtime/value/decimal.h"
#include "runtime/value/heap.h"
#include "runtime/value/sequence_type.h"

namespace xqopt::sql {
namespace {

/// Text comes in as xs:untypedAtomic.
Item decoded(sqlite3_value* value) {
  if (sqlite3_value_type(value) == SQLITE_INTEGER) return Item::integer(sqlite3_value_int64(value));
  if (sqlite3_value_type(value) == SQLITE_FLOAT) {
    return Item::of_double(sqlite3_value_double(value));
  }
  const auto* text = reinterpret_cast<const char*>(sqlite3_value_text(value));
  return Item::untyped({text, static_cast<size_t>(sqlite3_value_bytes(value))});
}

[[noreturn]] void refuse_long_integer() { Dialect::sqlite().refuse("an integer beyond 64 bits"); }

void set_result(sqlite3_context* context, Item item) {
  if (item.type() == Type::Boolean) return sqlite3_result_int(context, item.as_boolean() ? 1 : 0);
  if (item.is_small_integer()) return sqlite3_result_int64(context, item.as_integer());
  if (is_integer(item.type())) refuse_long_integer();
  if (item.type() == Type::Double && !is_nan(item)) {
    return sqlite3_result_double(context, item.as_double());
  }
  const std::string_view text = string_value(item);
  sqlite3_result_text64(context, text.empty() ? "" : text.data(), text.size(), SQLITE_TRANSIENT,
                        SQLITE_UTF8);
}

/// No exception may pass through SQLite.
template <typename Work>
void guarded(sqlite3_context* context, const Work& work) {
  try {
    Heap heap;
    const Heap::Scope scope(heap);
    work();
  } catch (const std::exception& error) {
    auto* failure = static_cast<std::exception_ptr*>(sqlite3_user_data(context));
    if (failure != nullptr) *failure = std::current_exception();
    sqlite3_result_error(context, error.what(), -1);
  }
}

/// NULL for any NULL argument.
template <Item (*kBody)(Items)>
void strict(sqlite3_context* context, int count, sqlite3_value** values) {
  guarded(context, [&] {
    Sequence arguments;
    for (sqlite3_value* value : std::span(values, count)) {
      if (sqlite3_value_type(value) == SQLITE_NULL) return;
      arguments.push_back(decoded(value));
    }
    set_result(context, kBody(arguments));
  });
}

Item udf_fail(Items arguments) {
  const std::string code(string_value(arguments[0]));
  if (code.empty()) Dialect::sqlite().refuse(string_value(arguments[1]));
  throw Error(code, std::string(string_value(arguments[1])));
}

template <Type kType>
Item udf_cast(Items arguments) {
  return cast(arguments[0], kType);
}

template <Type kFrom, Type kTo>
Item udf_convert(Items arguments) {
  return cast(cast(arguments[0], kFrom), kTo);
}

Item udf_castable(Items arguments) {
  const Type type = SequenceType::parse(string_value(arguments[1])).atomic;
  return Item::boolean(try_cast(arguments[0], type).has_value());
}

/// SQLite's integer arithmetic goes over to floating point when it overflows.
Item udf_exact(Items arguments) {
  if (!arguments[0].is_small_integer()) refuse_long_integer();
  return arguments[0];
}

template <Type kType>
Item udf_operate(Items arguments) {
  return calculate(parse_arithmetic(string_value(arguments[1])).value(), cast(arguments[0], kType),
                   cast(arguments[2], kType));
}

/// The built-in function that the first argument names. The second is of type `kFirst`.
template <Type kFirst>
Item udf_call(Items arguments) {
  const Builtin* builtin = arguments.size() < 2
                               ? nullptr
                               : find_builtin(string_value(arguments[0]), arguments.size() - 1);
  if (builtin == nullptr || builtin->opens_input) raise("XPST0017", "no such function");
  std::vector<Sequence> values(arguments.size() - 1);
  for (size_t i = 0; i < values.size(); ++i) {
    values[i].push_back(i == 0 ? cast(arguments[1], kFirst) : arguments[i + 1]);
  }
  DynamicContext context;
  Sequence result;
  builtin->call(values, context, result);
  if (result.size() != 1) raise("XPTY0004", "the function does not give one value");
  return result[0];
}

Item udf_local_name(Items arguments) {
  if (string_value(arguments[0]).find(':') != std::string_view::npos) {
    Dialect::sqlite().refuse("a computed name with a prefix");
  }
  return Item::string(computed_element_name(arguments, {}).local());
}

/// The running total of a sum is kept as an SQL value would be.
struct Total {
  Item small;
  std::string digits;
  Item value() const { return digits.empty() ? small : Item::big_number(digits, Type::Decimal); }
};

template <Type kType>
void add_to_total(sqlite3_context* context, int, sqlite3_value** values) {
  if (sqlite3_value_type(values[0]) == SQLITE_NULL) return;
  guarded(context, [&] {
    auto** total = static_cast<Total**>(sqlite3_aggregate_context(context, sizeof(Total*)));
    if (total == nullptr) throw std::bad_alloc();
    Item sum = cast(decoded(values[0]), kType);
    if (*total != nullptr) sum = calculate(Arithmetic::Add, (*total)->value(), sum);
    Total next{sum, std::string(sum.is_big() ? sum.text() : "")};
    delete std::exchange(*total, new Total(std::move(next)));
  });
}

void finish_total(sqlite3_context* context) {
  auto** slot = static_cast<Total**>(sqlite3_aggregate_context(context, 0));
  const std::unique_ptr<Total> total(slot == nullptr ? nullptr : *slot);
  if (total) guarded(context, [&] { set_result(context, total->value()); });
}

int collate_decimals(void*, int left_size, const void* left, int right_size, const void* right) {
  Heap heap;
  const Heap::Scope scope(heap);
  const auto number = [](const void* text, int size) {
    return parse_decimal({static_cast<const char*>(text), static_cast<size_t>(size)}, Type::Decimal)
        .value_or(Item::integer(0));
  };
  return compare_decimals(number(left, left_size), number(right, right_size));
}

struct SqliteFunction {
  const char* name;
  int arity;
  void (*body)(sqlite3_context*, int, sqlite3_value**);
};

constexpr SqliteFunction kSqliteFunctions[] = {
    {"xq_fail", 2, strict<udf_fail>},
    {"xq_double", 1, strict<udf_cast<Type::Double>>},
    {"xq_decimal", 1, strict<udf_cast<Type::Decimal>>},
    {"xq_integer", 1, strict<udf_cast<Type::Integer>>},
    {"xq_boolean", 1, strict<udf_cast<Type::Boolean>>},
    {"xq_castable", 2, strict<udf_castable>},
    {"xq_double_text", 1, strict<udf_cast<Type::String>>},
    {"xq_double_decimal", 1, strict<udf_convert<Type::Double, Type::Decimal>>},
    {"xq_double_integer", 1, strict<udf_convert<Type::Double, Type::Integer>>},
    {"xq_decimal_integer", 1, strict<udf_convert<Type::Decimal, Type::Integer>>},
    {"xq_exact", 1, strict<udf_exact>},
    {"xq_double_op", 3, strict<udf_operate<Type::Double>>},
    {"xq_decimal_op", 3, strict<udf_operate<Type::Decimal>>},
    {"xq_integer_op", 3, strict<udf_operate<Type::Integer>>},
    {"xq_call", -1, strict<udf_call<Type::UntypedAtomic>>},
    {"xq_double_call", -1, strict<udf_call<Type::Double>>},
    {"xq_decimal_call", -1, strict<udf_call<Type::Decimal>>},
    {"xq_integer_call", -1, strict<udf_call<Type::Integer>>},
    {"xq_local_name", 1, strict<udf_local_name>},
};

}  // namespace

void add_sqlite_functions(sqlite3* connection, std::exception_ptr* failure) {
  // None is declared deterministic, or SQLite could call it before a loop that does not run.
  constexpr int kFlags = SQLITE_UTF8 | SQLITE_DIRECTONLY;
  for (const SqliteFunction& function : kSqliteFunctions) {
    sqlite3_create_function(connection, function.name, function.arity, kFlags, failure,
                            function.body, nullptr, nullptr);
  }
  sqlite3_create_function(connection, "xq_double_sum", 1, kFlags, failure, nullptr,
                          add_to_total<Type::Double>, finish_total);
  sqlite3_create_function(connection, "xq_decimal_sum", 1, kFlags, failure, nullptr,
                          add_to_total<Type::Decimal>, finish_total);
  sqlite3_create_collation(connection, "xq_decimal", SQLITE_UTF8, nullptr, collate_decimals);
}

}  // namespace xqopt::sql
