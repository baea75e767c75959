"""The integrated strategy of Li's dissertation, section 5.6 and Appendix III."""
