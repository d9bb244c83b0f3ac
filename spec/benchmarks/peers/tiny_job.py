import json

from pyspark import SparkContext

sums = SparkContext().parallelize([1, 2, 3, 4, 5, 6], 2).map(lambda n: (n % 2, n)).reduceByKey(lambda a, b: a + b)
print(json.dumps([number for pair in sorted(sums.collect()) for number in pair]))
