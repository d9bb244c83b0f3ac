// The RDD programs of lineal/programs.mts, for spark-shell. See harness/protocol.mts.
object Benchmark extends Serializable {
  import org.apache.spark.{HashPartitioner, SparkContext}
  import org.apache.spark.graphx.{Edge, Graph}
  import org.apache.spark.ml.classification.{LogisticRegression, RandomForestClassifier}
  import org.apache.spark.ml.clustering.KMeans
  import org.apache.spark.ml.feature.{LabeledPoint, VectorAssembler}
  import org.apache.spark.ml.linalg.Vectors
  import org.apache.spark.rdd.RDD
  import org.apache.spark.sql.{DataFrame, Row, SparkSession}
  import org.apache.spark.sql.types.StructType

  final val Threads = 2
  final val Dimensions = 10
  final val LinksPerPage = 10
  final val Features = 20
  final val HeldOut = 5000

  final class Point(val label: Double, val x: Array[Double]) extends Serializable

  val job = new com.fasterxml.jackson.databind.ObjectMapper().readTree(sys.env("BENCHMARK_JOB"))
  val size = job.path("size").asInt
  val file = job.path("file").asText
  def context = SparkContext.getOrCreate()

  def scramble(i: Int): Int = {
    val mixed = i * 0x2c1b3c6d
    ((mixed ^ (mixed >>> 15)) * 0x297a2d39) >>> 1
  }

  def addAll(a: Array[Double], b: Array[Double]): Array[Double] = {
    val sums = new Array[Double](a.length)
    var i = 0
    while (i < a.length) { sums(i) = a(i) + b(i); i += 1 }
    sums
  }

  def numbers: RDD[Int] = context.parallelize(0 until size, Threads)

  def points: RDD[Point] = context.textFile(file, 2 * Threads).map { line =>
    val numbers = line.split(" ").map(_.toDouble)
    new Point(numbers(0), numbers.drop(1))
  }

  def totals[T](rdd: RDD[T])(measure: T => (Double, Double)): Seq[Double] = {
    val include = (sums: Array[Double], record: T) => {
      val pair = measure(record)
      sums(0) += pair._1
      sums(1) += pair._2
      sums
    }
    rdd.aggregate(Array(0.0, 0.0))(include, addAll).toSeq
  }

  def wordCount(): Seq[Double] = {
    val counts = context.textFile(file, 2 * Threads).flatMap(_.split(" ")).map((_, 1)).reduceByKey(_ + _, Threads)
    totals(counts) { case (word, count) => (count.toDouble, word.length.toDouble * count * count) }
  }

  def reduce(keys: Int): Seq[Double] = {
    val side = math.round(math.sqrt(keys.toDouble)).toInt
    val pairs = numbers.map { i =>
      val n = scramble(i)
      ((n % side, (n >> 15) % side), 1)
    }
    totals(pairs.reduceByKey(_ + _, Threads)) { case ((a, b), count) => (count.toDouble, (a + 2.0 * b) * count * count) }
  }

  def sort(): Seq[Double] = {
    val ranges = numbers.map(i => (scramble(i), i)).sortByKey(true, Threads).mapPartitions { pairs =>
      var count, first, last, descents, sum = 0L
      while (pairs.hasNext) {
        val pair = pairs.next()
        if (count == 0) first = pair._1
        count += 1
        if (pair._1 < last) descents += 1
        last = pair._1
        sum += (pair._1 ^ pair._2) & 1023
      }
      Iterator((count, first, last, descents, sum))
    }.collect()
    val overlaps = ranges.zip(ranges.drop(1)).count { case (before, after) => after._2 < before._3 }
    Seq(ranges.map(_._1).sum, ranges.map(_._4).sum + overlaps, ranges.map(_._5).sum).map(_.toDouble)
  }

  def join(): Seq[Double] = {
    val left = numbers.map(i => ((i * 7919L % size).toInt, i))
    val right = numbers.map(i => ((i * 104729L % size).toInt, i))
    totals(left.join(right, Threads)) { case (_, (a, b)) => (1.0, ((a ^ b) & 1023).toDouble) }
  }

  def pageRank(): Seq[Double] = {
    val pages = numbers.map { page =>
      (page, Array.tabulate(LinksPerPage)(k => (if (k == 0) page + 1 else scramble(page * LinksPerPage + k)) % size))
    }
    val links = pages.partitionBy(new HashPartitioner(Threads)).cache()
    var ranks = links.mapValues(_ => 1.0)
    for (_ <- 0 until 10) {
      val shares = links.join(ranks, Threads).flatMap { case (_, (targets, rank)) =>
        targets.iterator.map(target => (target, rank / targets.length))
      }
      ranks = shares.reduceByKey(_ + _, Threads).mapValues(0.15 + 0.85 * _)
    }
    try totals(ranks) { case (_, rank) => (1.0, rank * rank) }
    finally links.unpersist()
  }

  def nearest(centres: Array[Array[Double]], x: Array[Double]): Int = {
    var best, c = 0
    var least = Double.PositiveInfinity
    while (c < centres.length) {
      val centre = centres(c)
      var distance = 0.0
      var d = 0
      while (d < x.length) { distance += (x(d) - centre(d)) * (x(d) - centre(d)); d += 1 }
      if (distance < least) { best = c; least = distance }
      c += 1
    }
    best
  }

  def kMeans(): Seq[Double] = {
    val data = points.cache()
    val centres = Array.tabulate(10, Dimensions)((c, d) => scramble(c * Dimensions + d) % 1000 / 500.0 - 1)
    for (_ <- 0 until 5) {
      val sums = data
        .map(point => (nearest(centres, point.x), (point.x, 1)))
        .reduceByKey((a, b) => (addAll(a._1, b._1), a._2 + b._2), Threads)
        .collect()
      for ((c, (sum, count)) <- sums) centres(c) = sum.map(_ / count)
    }
    data.unpersist()
    centres.flatten.toSeq
  }

  def logistic(): Seq[Double] = {
    val data = points.cache()
    val weights = new Array[Double](Dimensions)
    val include = (sums: Array[Double], point: Point) => {
      val x = point.x
      var dot = 0.0
      var d = 0
      while (d < x.length) { dot += weights(d) * x(d); d += 1 }
      val factor = (1 / (1 + math.exp(-point.label * dot)) - 1) * point.label
      d = 0
      while (d < x.length) { sums(d) += factor * x(d); d += 1 }
      sums(Dimensions) += 1
      sums
    }
    for (_ <- 0 until 10) {
      val gradient = data.aggregate(new Array[Double](Dimensions + 1))(include, addAll)
      for (d <- weights.indices) weights(d) -= gradient(d) / gradient(Dimensions)
    }
    data.unpersist()
    weights.toSeq
  }

  def onGraph[A](algorithm: Graph[Int, Int] => Graph[A, _])(measure: A => Double): Seq[Double] = {
    val vertices = size / 10
    val edges = context.range(0, size, 1, Threads).map { i =>
      val place = scramble(2 * i.toInt + 1) / 2147483648.0
      Edge(scramble(2 * i.toInt) % vertices, (place * place * vertices).toLong, 0)
    }
    try totals(algorithm(Graph.fromEdges(edges, 0)).vertices) { case (_, value) => (1.0, measure(value)) }
    finally context.getPersistentRDDs.values.foreach(_.unpersist())
  }

  def exampleAt(i: Int): LabeledPoint = {
    val x = Array.tabulate(Features + 1)(d => scramble(i * (Features + 1) + d) / 1073741824.0 - 1)
    LabeledPoint(if (2 * x(0) + x(1) + x(2) * x(3) > x(Features)) 1 else 0, Vectors.dense(x.take(Features)))
  }

  val inputCols: Array[String] = Array.tabulate(Features)(d => s"x$d")

  @transient lazy val table: DataFrame = {
    val rows = numbers.map(exampleAt).map(row => Row.fromSeq(row.features.toArray.toSeq :+ row.label))
    val schema = StructType.fromDDL((inputCols :+ "label").map(_ + " double").mkString(", "))
    SparkSession.active.createDataFrame(rows, schema).cache()
  }

  def examples: DataFrame = new VectorAssembler().setInputCols(inputCols).setOutputCol("features").transform(table)

  def forest(): Seq[Double] = {
    val model = new RandomForestClassifier().fit(examples)
    Seq((size until size + HeldOut).map(exampleAt).count(row => model.predict(row.features) == row.label).toDouble / HeldOut)
  }

  def run(name: String): Seq[Double] = name match {
    case "word-count"  => wordCount()
    case "reduce-few"  => reduce(100)
    case "reduce-many" => reduce(size / 10)
    case "sort"        => sort()
    case "join"        => join()
    case "pagerank"    => pageRank()
    case "k-means"     => kMeans()
    case "logistic"    => logistic()
    case "graph-pagerank"   => onGraph(_.staticPageRank(10))((rank: Double) => rank * rank)
    case "graph-components" => onGraph(_.connectedComponents())((least: Long) => least.toDouble)
    case "ml-logistic" => new LogisticRegression().setRegParam(0.01).fit(examples).coefficients.toArray.toSeq
    case "ml-k-means"  => Seq(new KMeans().setK(10).fit(examples).summary.trainingCost / size)
    case "ml-forest"   => forest()
  }

  def serve(): Unit = {
    context.setLogLevel("ERROR")
    println("@benchmark {}")
    for (name <- scala.io.Source.stdin.getLines()) {
      val start = System.nanoTime()
      val answer = run(name)
      println(s"""@benchmark {"seconds": ${(System.nanoTime() - start) / 1e9}, "answer": [${answer.mkString(",")}]}""")
    }
  }
}

try { Benchmark.serve(); sys.exit(0) } catch { case error: Throwable => error.printStackTrace(); sys.exit(1) }
sys.exit(1) // Reached only if the code above does not compile.
