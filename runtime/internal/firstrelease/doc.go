// Package firstrelease holds, in the folders below it, packages as the first release generated them, with their tests. Users
// have committed the like, so these must build and pass against every later runtime. They are never edited or generated again.
//
// They are a motor under one quadric (eesm), a drive with limits (pmsmdrive), and a problem in float32 (disc32).
package firstrelease
