-- What PostgreSQL lacks of XQuery's numbers, strings and errors. A function that may fail is volatile,
-- so that the planner never calls it for a row that does not exist.

-- Without a code, it names what the back end cannot do exactly.
CREATE FUNCTION xq_fail(code text, message text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION USING MESSAGE = message, DETAIL = code,
    ERRCODE = CASE code WHEN '' THEN 'XQ001' ELSE 'XQ000' END;
END $$;

CREATE FUNCTION xq_trim(t text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN btrim(t, E' \t\r\n');

CREATE FUNCTION xq_castable(t text, type text) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN xq_trim(t) COLLATE "C" ~ CASE type
  WHEN 'xs:double' THEN '^([+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?|-?INF|NaN)$'
  WHEN 'xs:decimal' THEN '^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)$'
  WHEN 'xs:integer' THEN '^[+-]?[0-9]+$'
  WHEN 'xs:boolean' THEN '^(true|false|1|0)$' END;

CREATE FUNCTION xq_checked(t text, type text) RETURNS text LANGUAGE sql
RETURN CASE WHEN xq_castable(t, type) THEN t
  ELSE xq_fail('FORG0001', 'cannot cast "' || left(t, 60) || '" to ' || type) END;

CREATE FUNCTION xq_double(t text) RETURNS float8 LANGUAGE plpgsql STRICT
AS $$ BEGIN RETURN xq_checked(t, 'xs:double')::float8; END $$;

CREATE FUNCTION xq_decimal(t text) RETURNS numeric LANGUAGE plpgsql STRICT
AS $$ BEGIN RETURN xq_checked(t, 'xs:decimal')::numeric; END $$;

CREATE FUNCTION xq_integer(t text) RETURNS bigint LANGUAGE plpgsql STRICT
AS $$ BEGIN RETURN xq_checked(t, 'xs:integer')::bigint; END $$;

CREATE FUNCTION xq_boolean(t text) RETURNS boolean LANGUAGE plpgsql STRICT
AS $$ BEGIN RETURN xq_checked(t, 'xs:boolean')::boolean; END $$;

CREATE FUNCTION xq_double_integer(x float8) RETURNS bigint LANGUAGE plpgsql STRICT AS $$
BEGIN
  IF abs(x) >= 'Infinity' THEN PERFORM xq_fail('FOCA0002', 'NaN and INF are no integers'); END IF;
  RETURN trunc(x);
END $$;

-- The shortest digits that read back as the same double.
CREATE FUNCTION xq_double_text(x float8) RETURNS text LANGUAGE plpgsql STRICT IMMUTABLE
SET extra_float_digits = 1 AS $$
DECLARE
  plain text;
  digits text;
  shorter numeric;
BEGIN
  IF x = 0 OR x = 'NaN' THEN RETURN x::text; END IF;
  IF abs(x) = 'Infinity' THEN RETURN replace(x::text, 'Infinity', 'INF'); END IF;
  plain := x::text::numeric::text;
  IF abs(x) >= 1e-6::float8 AND abs(x) < 1e6 THEN RETURN plain; END IF;
  plain := ltrim(plain, '-');
  -- PostgreSQL passes over digits that lie just halfway between two doubles, such as 1e23.
  IF abs(x) BETWEEN 1e15 AND 1e300 THEN
    FOR kept IN REVERSE 16..15 LOOP
      shorter := round(plain::numeric, kept - length(split_part(plain, '.', 1)));
      IF shorter::float8 = abs(x) THEN plain := shorter::text; END IF;
    END LOOP;
  END IF;
  digits := ltrim(replace(plain, '.', ''), '0');
  RETURN CASE WHEN x < 0 THEN '-' ELSE '' END || left(digits, 1) || '.'
    || coalesce(nullif(rtrim(substr(digits, 2), '0'), ''), '0') || 'E'
    || length(digits) - length(split_part(plain, '.', 2)) - 1;
END $$;

-- A quotient has 18 more places than the dividend has over the divisor, and is rounded half to even.
CREATE FUNCTION xq_decimal_op(a numeric, op text, b numeric) RETURNS numeric
LANGUAGE plpgsql STRICT AS $$
DECLARE
  places integer := 18 + greatest(0, min_scale(a) - min_scale(b));
  dividend numeric := abs(a) * ('1e' || places)::numeric;
  quotient numeric;
  excess numeric;
BEGIN
  IF b = 0 THEN PERFORM xq_fail('FOAR0001', 'division by zero'); END IF;
  IF op = 'idiv' THEN RETURN div(a, b); END IF;
  IF op = 'mod' THEN RETURN mod(a, b); END IF;
  quotient := div(dividend, abs(b));
  excess := 2 * mod(dividend, abs(b)) - abs(b);
  IF excess > 0 OR excess = 0 AND mod(quotient, 2) = 1 THEN quotient := quotient + 1; END IF;
  RETURN trim_scale(sign(a) * sign(b) * quotient * ('1e-' || places)::numeric);
END $$;

CREATE FUNCTION xq_integer_op(a bigint, op text, b bigint) RETURNS bigint
LANGUAGE plpgsql STRICT AS $$
BEGIN
  IF b = 0 THEN PERFORM xq_fail('FOAR0001', 'division by zero'); END IF;
  RETURN CASE op WHEN 'mod' THEN a % b ELSE a / b END;
END $$;

CREATE FUNCTION xq_double_op(a float8, op text, b float8) RETURNS float8
LANGUAGE plpgsql STRICT AS $$
DECLARE
  rest float8 := abs(a);
  part float8 := abs(b);
BEGIN
  IF op = 'div' THEN
    IF b <> 0 THEN RETURN a / b; END IF;
    RETURN a * (CASE b::text WHEN '0' THEN 'Infinity' ELSE '-Infinity' END)::float8;
  ELSIF op = 'idiv' THEN
    IF b = 0 THEN PERFORM xq_fail('FOAR0001', 'division by zero'); END IF;
    IF abs(a / b) >= 'Infinity' THEN PERFORM xq_fail('FOAR0002', 'the quotient is no integer'); END IF;
    RETURN trunc(a / b);
  END IF;
  IF b = 0 OR b = 'NaN' OR rest >= 'Infinity' THEN RETURN 'NaN'; END IF;
  IF rest < part THEN RETURN a; END IF;
  -- Long division in base 2, in which every step is exact.
  WHILE part <= rest - part LOOP part := part * 2; END LOOP;
  LOOP
    IF rest >= part THEN rest := rest - part; END IF;
    EXIT WHEN part = abs(b);
    part := part / 2;
  END LOOP;
  RETURN sign(a) * rest;
END $$;

CREATE FUNCTION xq_round(x float8) RETURNS float8 LANGUAGE sql IMMUTABLE
RETURN CASE WHEN x - floor(x) >= 0.5 THEN ceil(x) ELSE floor(x) END;

CREATE FUNCTION xq_substring(t text, start float8, size float8 DEFAULT NULL) RETURNS text
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
  low float8 := greatest(xq_round(start), 1);
  high float8 := coalesce(xq_round(start) + xq_round(size), 'Infinity');
BEGIN
  IF high = 'NaN' OR low >= high OR low > length(t) THEN RETURN ''; END IF;
  RETURN substr(t, low::integer, least(high - low, length(t))::integer);
END $$;

-- PostgreSQL's case mappings depend on the locale.
CREATE FUNCTION xq_ascii(t text) RETURNS text LANGUAGE plpgsql STRICT AS $$
BEGIN
  IF octet_length(t) <> length(t) THEN
    PERFORM xq_fail('', 'upper-case() or lower-case() of text beyond ASCII');
  END IF;
  RETURN t;
END $$;

CREATE FUNCTION xq_local_name(t text) RETURNS text LANGUAGE plpgsql STRICT AS $$
DECLARE
  first CONSTANT text := E'A-Z_a-z\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF\u0370-\u037D\u037F-\u1FFF'
    '\u200C\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD'
    '\U00010000-\U000EFFFF';
BEGIN
  IF strpos(t, ':') > 0 THEN PERFORM xq_fail('', 'a computed name with a prefix'); END IF;
  IF xq_trim(t) COLLATE "C" !~ ('^[' || first || '][' || first || E'0-9\u00B7\u0300-\u036F\u203F\u2040.-]*$') THEN
    PERFORM xq_fail('XQDY0074', '"' || left(t, 60) || '" is not a name');
  END IF;
  RETURN xq_trim(t);
END $$;
