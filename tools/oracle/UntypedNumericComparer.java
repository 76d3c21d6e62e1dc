package net.sf.saxon.expr.sort;

import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.lib.ConversionRules;
import net.sf.saxon.lib.StringCollator;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.UntypedAtomicValue;

/**
 * Stands in for Saxon's class of this name, which in 9.9 takes an untyped NaN for greater than any
 * integer. This one casts to xs:double and compares, as XQuery says.
 */
public class UntypedNumericComparer implements AtomicComparer {
  /** What the order of NaN and a number must be for the comparison at hand to be false. */
  private int orderOfNaN = 1;

  /** Saxon asks only for an order, and no one order makes both `NaN > 1` and `NaN < 1` false. */
  public static UntypedNumericComparer forOperator(int operator) {
    UntypedNumericComparer comparer = new UntypedNumericComparer();
    comparer.orderOfNaN = operator == Token.FGT || operator == Token.FGE ? -1 : 1;
    return comparer;
  }

  public static boolean quickCompare(
      UntypedAtomicValue untyped, NumericValue number, int operator, ConversionRules rules)
      throws XPathException {
    double left = asDouble(untyped, rules);
    double right = number.getDoubleValue();
    switch (operator) {
      case Token.FEQ:
        return left == right;
      case Token.FNE:
        return left != right;
      case Token.FLT:
        return left < right;
      case Token.FLE:
        return left <= right;
      case Token.FGT:
        return left > right;
      case Token.FGE:
        return left >= right;
      default:
        throw new IllegalArgumentException("no comparison: " + operator);
    }
  }

  private static double asDouble(AtomicValue untyped, ConversionRules rules) throws XPathException {
    AtomicValue number =
        rules.getStringToDoubleConverter().convertString(untyped.getStringValue()).asAtomic();
    return ((NumericValue) number).getDoubleValue();
  }

  @Override
  public int compareAtomicValues(AtomicValue untyped, AtomicValue number) {
    try {
      double left = asDouble(untyped, ConversionRules.DEFAULT);
      double right = ((NumericValue) number).getDoubleValue();
      return left == right ? 0 : left < right ? -1 : left > right ? 1 : orderOfNaN;
    } catch (XPathException error) {
      throw new ComparisonException(error);
    }
  }

  @Override
  public boolean comparesEqual(AtomicValue untyped, AtomicValue number) {
    return compareAtomicValues(untyped, number) == 0;
  }

  @Override
  public StringCollator getCollator() {
    return null;
  }

  @Override
  public AtomicComparer provideContext(XPathContext context) {
    return this;
  }

  @Override
  public String save() {
    return "QUNC";
  }
}
