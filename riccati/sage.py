def ring_variable(source):
    return None
