import java.io.File;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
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
import org.basex.core.StaticOptions;
import org.basex.core.cmd.CreateDB;
import org.basex.query.QueryProcessor;
import org.basex.query.iter.Iter;
import org.basex.query.value.item.Item;

/**
 * Times a peer on a loaded document, after warm-up: evaluation and serialization alone.
 * Arguments: saxon or basex, the document, a folder for the database, and a limit in seconds. For
 * each query file that a line of standard input names, it prints the median seconds, or Infinity
 * if a run passes the limit, or NaN if it fails. The time is that of the query's own thread, so
 * the garbage collector and the compiler are not held against the peer.
 */
public final class Warm {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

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

  /** A database on disk, with the text and attribute indexes that BaseX builds by default. */
  private static Engine basex(String document, String folder) throws Exception {
    Context context = new Context(false);
    context.soptions.set(StaticOptions.DBPATH, folder);
    context.options.set(MainOptions.CHOP, false);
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

  /** Neither peer can be asked to stop, so a run has a thread that can be ended. */
  @SuppressWarnings({"deprecation", "removal"})
  private static double secondsOfOneRun(Run run, double limit) throws InterruptedException {
    double[] seconds = {Double.NaN};
    Runnable timed =
        () -> {
          try {
            run.run();
            seconds[0] = THREADS.getCurrentThreadCpuTime() / 1e9;
          } catch (Exception | StackOverflowError | OutOfMemoryError failure) {
            System.err.println(failure);
          }
        };
    Thread thread = new Thread(null, timed, "query", 1 << 30);
    thread.start();
    for (thread.join(50); thread.isAlive(); thread.join(50)) {
      if (THREADS.getThreadCpuTime(thread.getId()) / 1e9 > limit) {
        thread.stop();
        thread.join();
        return Double.POSITIVE_INFINITY;
      }
    }
    return seconds[0];
  }

  /** Runs for about half a second, or once if that takes longer, and gives the median. */
  private static double seconds(Engine engine, String query, double limit) throws Exception {
    List<Double> times = new ArrayList<>();
    for (double spent = 0; spent < 0.5 && times.size() < 30; spent += times.get(times.size() - 1)) {
      times.add(secondsOfOneRun(engine.prepare(query), limit));
    }
    Collections.sort(times);
    return times.get(times.size() / 2);
  }

  public static void main(String[] arguments) throws Exception {
    Engine engine =
        arguments[0].equals("saxon") ? saxon(arguments[1]) : basex(arguments[1], arguments[2]);
    double limit = Double.parseDouble(arguments[3]);
    for (Scanner lines = new Scanner(System.in); lines.hasNextLine(); ) {
      String query = Files.readString(Path.of(lines.nextLine()));
      double first = seconds(engine, query, limit);
      // A run of over a second has warmed itself up.
      System.out.println(first < 1 ? seconds(engine, query, limit) : first);
    }
  }
}
