"""COCO's and IOHprofiler's files, written and read. `docs/exchange.md` describes both ways."""
