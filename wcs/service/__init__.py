"""The asyncio loop, and what it needs of a link and a store."""
