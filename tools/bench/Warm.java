import java.io.File;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Scanner;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.XQueryEvaluator;
import net.sf.saxon.s9api.XQueryExecutable;
import net.sf.saxon.s9api.XdmNode;
import org.basex.core.Context;
import org.basex.core.MainOptions;
import org.basex.core.cmd.CreateDB;
import org.basex.query.QueryProcessor;
import org.basex.query.iter.Iter;
import org.basex.query.value.item.Item;

/**
 * Times a peer on a loaded document, after warm-up: evaluation and serialization alone.
 * Arguments: saxon or basex, and the document. For each query file that a line of standard input
 * names, it prints the median seconds.
 */
public final class Warm {
  /** A compiled query, ready to run once. */
  private interface Run {
    void run() throws Exception;
  }

  private interface Engine {
    Run prepare(String query) throws Exception;
  }

  private static Engine saxon(String document) throws Exception {
    Processor processor = new Processor(false);
    XdmNode root = processor.newDocumentBuilder().build(new File(document));
    return query -> {
      XQueryExecutable compiled = processor.newXQueryCompiler().compile(query);
      XQueryEvaluator evaluator = compiled.load();
      evaluator.setContextItem(root);
      return () -> evaluator.run(processor.newSerializer(OutputStream.nullOutputStream()));
    };
  }

  /** A main-memory database with no value indexes, as BaseX builds for a document on its command line. */
  private static Engine basex(String document) throws Exception {
    Context context = new Context(false);
    context.options.set(MainOptions.MAINMEM, true);
    context.options.set(MainOptions.CHOP, false);
    context.options.set(MainOptions.TEXTINDEX, false);
    context.options.set(MainOptions.ATTRINDEX, false);
    new CreateDB("bench", document).execute(context);
    return query -> {
      QueryProcessor processor = new QueryProcessor(query, context);
      processor.parse();
      // Its compiler evaluates paths on the open database, so compiling counts as evaluating.
      return () -> {
        try (processor; var serializer = processor.getSerializer(OutputStream.nullOutputStream())) {
          Iter items = processor.iter();
          for (Item item = items.next(); item != null; item = items.next()) {
            serializer.serialize(item);
          }
        }
      };
    };
  }

  /** Runs for about a second, or once if that takes longer, and gives the median. */
  private static double seconds(Engine engine, String query) throws Exception {
    List<Double> times = new ArrayList<>();
    for (double spent = 0; spent < 1 && times.size() < 30; spent += times.get(times.size() - 1)) {
      Run run = engine.prepare(query);
      long start = System.nanoTime();
      run.run();
      times.add((System.nanoTime() - start) / 1e9);
    }
    Collections.sort(times);
    return times.get(times.size() / 2);
  }

  public static void main(String[] arguments) throws Exception {
    Engine engine = arguments[0].equals("saxon") ? saxon(arguments[1]) : basex(arguments[1]);
    for (Scanner lines = new Scanner(System.in); lines.hasNextLine(); ) {
      String query = Files.readString(Path.of(lines.nextLine()));
      double first = seconds(engine, query);
      // A run of many seconds has warmed itself up.
      System.out.println(first > 3 ? first : seconds(engine, query));
    }
  }
}
