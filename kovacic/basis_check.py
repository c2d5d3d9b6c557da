def verify_basis(e, b):
    pass
