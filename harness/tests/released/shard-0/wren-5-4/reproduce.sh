faithful test wren shard-0/wren-5-4/case.wren --grammar wren-book
