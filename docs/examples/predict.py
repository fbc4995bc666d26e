"""Write predictions.csv: the cities' locations, with the sign of every 25th longitude lost."""

import csv
from pathlib import Path

with Path("us_cities15000.csv").open(encoding="utf-8", newline="") as file:
    cities = list(csv.DictReader(file))
with Path("predictions.csv").open("w", encoding="utf-8", newline="") as file:
    writer = csv.writer(file)
    writer.writerow(["longitude", "latitude"])
    for row, city in enumerate(cities, 1):
        longitude = city["longitude"].lstrip("-") if row % 25 == 0 else city["longitude"]
        writer.writerow([longitude, city["latitude"]])
