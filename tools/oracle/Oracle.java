import java.io.BufferedReader;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.UserFunctionCall;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.VariableReference;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.sort.UntypedNumericComparer;
import net.sf.saxon.lib.Feature;
import net.sf.saxon.lib.StandardErrorListener;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.SaxonApiException;
import net.sf.saxon.s9api.Serializer;
import net.sf.saxon.s9api.XQueryEvaluator;
import net.sf.saxon.s9api.XQueryExecutable;

/** Runs the lines of `xqopt fuzz --export` in Saxon, with its optimizer off, and compares. */
public final class Oracle {
  private final Processor processor = new Processor(false);
  private String lastQuery;
  private XQueryExecutable compiled;

  private Oracle() {
    processor.setConfigurationProperty(Feature.OPTIMIZATION_LEVEL, "0");
    processor.getUnderlyingConfiguration().setErrorListener(new Silence());
  }

  private static final class Silence extends StandardErrorListener {
    @Override
    public void warning(javax.xml.transform.TransformerException ignored) {}

    @Override
    public void error(javax.xml.transform.TransformerException ignored) {}

    @Override
    public void fatalError(javax.xml.transform.TransformerException ignored) {}
  }

  /** Tells each comparer its operator, also in the functions and globals that are reached. */
  private static void mendComparisons(Expression expression, Set<Object> seen) {
    if (expression instanceof ValueComparison comparison
        && comparison.getAtomicComparer() instanceof UntypedNumericComparer) {
      comparison.setAtomicComparer(UntypedNumericComparer.forOperator(comparison.getOperator()));
    }
    if (expression instanceof UserFunctionCall call && seen.add(call.getFunction())) {
      mendComparisons(call.getFunction().getBody(), seen);
    }
    if (expression instanceof VariableReference reference
        && reference.getBinding() instanceof GlobalVariable global
        && seen.add(global)) {
      mendComparisons(global.getBody(), seen);
    }
    for (Operand operand : expression.operands()) {
      mendComparisons(operand.getChildExpression(), seen);
    }
  }

  private String run(String query, String document) throws SaxonApiException {
    if (!query.equals(lastQuery)) {
      compiled = processor.newXQueryCompiler().compile(query);
      mendComparisons(compiled.getUnderlyingCompiledQuery().getExpression(), new HashSet<>());
      lastQuery = query;
    }
    XQueryEvaluator evaluator = compiled.load();
    evaluator.setContextItem(
        processor.newDocumentBuilder().build(new StreamSource(new StringReader(document))));
    StringWriter text = new StringWriter();
    Serializer serializer = processor.newSerializer(text);
    serializer.setOutputProperty(Serializer.Property.METHOD, "xml");
    serializer.setOutputProperty(Serializer.Property.OMIT_XML_DECLARATION, "yes");
    evaluator.run(serializer);
    return text.toString();
  }

  private String answer(String query, String document) {
    try {
      return run(query, document);
    } catch (SaxonApiException | RuntimeException error) {
      return "error: " + error.getMessage();
    }
  }

  public static void main(String[] arguments) throws Exception {
    Oracle oracle = new Oracle();
    int agreed = 0;
    int differed = 0;
    String reported = "";
    try (BufferedReader lines = Files.newBufferedReader(Path.of(arguments[0]))) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        String[] fields = line.split("\t", -1);
        String answer = oracle.answer(fields[0], fields[1]);
        if (answer.equals(fields[2])) {
          agreed++;
        } else {
          differed++;
          if (!fields[0].equals(reported)) {
            System.out.printf(
                "query:    %s%ndocument: %s%nxqopt:    %s%nSaxon:    %s%n%n",
                fields[0], fields[1], fields[2], answer);
          }
          reported = fields[0];
        }
      }
    }
    System.out.printf("Saxon agrees on %d pairs and differs on %d%n", agreed, differed);
    System.exit(differed == 0 && agreed > 0 ? 0 : 1);
  }
}
