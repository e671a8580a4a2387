package server

import (
	"crypto/subtle"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"strings"
)

// maxRequestBytes is far more than any spec that is written by hand.
const maxRequestBytes = 1 << 20

// IsLoopback reports whether a host, with or without a port, is this machine alone.
func IsLoopback(address string) bool {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		host = address
	}
	if host == "localhost" {
		return true
	}
	ip, err := netip.ParseAddr(strings.Trim(host, "[]"))
	return err == nil && ip.IsLoopback()
}

// guard keeps out requests that lack the token, and those from other sites' pages.
//
// A page is known by its Origin. One whose own name has been pointed at this machine has the
// right Origin, so where no token stops it, it is known by its Host.
func guard(token string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src 'self' blob:; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")

		// The page itself is open, as a browser cannot send the token until it has the script.
		needsToken := token != "" && strings.HasPrefix(r.URL.Path, "/v1/")
		switch {
		case token == "" && !IsLoopback(r.Host):
			refuse(w, http.StatusForbidden, errors.New("the Host must be localhost or a loopback address"))
		case fromOtherOrigin(r):
			refuse(w, http.StatusForbidden, errors.New("requests from other origins are refused"))
		case needsToken && !bearsToken(r, token):
			w.Header().Set("WWW-Authenticate", "Bearer")
			refuse(w, http.StatusUnauthorized, errors.New("send the token, as Authorization: Bearer TOKEN"))
		default:
			r.Body = http.MaxBytesReader(w, r.Body, maxRequestBytes)
			next.ServeHTTP(w, r)
		}
	})
}

func fromOtherOrigin(r *http.Request) bool {
	switch r.Header.Get("Origin") {
	case "", "http://" + r.Host, "https://" + r.Host:
		return false
	}
	return true
}

func bearsToken(r *http.Request, token string) bool {
	got := []byte(r.Header.Get("Authorization"))
	want := []byte("Bearer " + token)
	return subtle.ConstantTimeCompare(got, want) == 1
}
