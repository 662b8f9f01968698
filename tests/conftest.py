import gc


def pytest_collection_finish():
    """Collects garbage as seldom as the front ends do. Most tests call the layers below them directly."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 3)
