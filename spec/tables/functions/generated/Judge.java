import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/**
 * Asks real Spark for the type and the text of expressions. The first file has a time zone, a tab and an expression on
 * each line, and the second gets a line of JSON for each. This is Java because PySpark takes ten times as long over an error.
 */
class Judge {
  public static void main(String[] files) throws Exception {
    var spark = SparkSession.builder()
        .master("local[1]")
        .config("spark.ui.enabled", false)
        .config("spark.log.level", "OFF")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.sql.codegen.wholeStage", false)
        .config("spark.sql.codegen.factoryMode", "NO_CODEGEN")
        .getOrCreate();
    var json = new ObjectMapper();
    var answers = new ArrayList<String>();
    for (var line : Files.readAllLines(Path.of(files[0]))) {
      var parts = line.split("\t", 2);
      spark.conf().set("spark.sql.session.timeZone", parts[0]);
      answers.add(json.writeValueAsString(answer(spark, parts[1])));
    }
    Files.write(Path.of(files[1]), answers);
    spark.stop();
  }

  static Map<String, String> answer(SparkSession spark, String expression) {
    try {
      var query = "SELECT typeof(x), CAST(x AS STRING) FROM (SELECT " + expression + " AS x FROM VALUES (0))";
      var row = spark.sql(query).queryExecution().executedPlan().executeCollect()[0];
      return row.isNullAt(1) ? Map.of("type", row.getString(0)) : Map.of("type", row.getString(0), "text", row.getString(1));
    } catch (Exception | AssertionError error) {
      return Map.of("error", error.toString());
    }
  }
}
