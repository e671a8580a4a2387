// Package endpoint holds the blocks at which a payload or samples enter and leave a radio.
package endpoint
