"""The record of a study: its database, stored scans, packs, decisions, audit trail and exports."""
