from tests.studies.fixtures import no_model, study

__all__ = ["no_model", "study"]
