"""What stops a run though it could be read: slips, impossible sizes, and unknown names."""
