from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
REFERENCE_DATA = CHECKOUT.parent / "shared" / "data"
TEST_CONFIGS = Path(__file__).parent / "conf"
PLUG_INS = CHECKOUT / "docs" / "mine"
EXAMPLE = CHECKOUT / "docs" / "my_paper"
