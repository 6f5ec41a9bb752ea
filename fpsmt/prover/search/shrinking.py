def shrink(statement, inputs):
    return []
