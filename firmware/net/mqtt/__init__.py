"""MQTT, in the words of Home Assistant."""
