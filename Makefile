# All targets need only Go and make. The C peers of bench are optional.
.PHONY: demo test generate bench sizes pictures

# Run the generated machine solvers, and print their results beside the paper's.
demo: generate
	@go run ./docs/demo

test:
	go test ./...

# Rewrite generated/ from specs/.
generate:
	go generate ./specs

# Time the generated solvers beside other solvers.
bench:
	cd cmd/peerbench && go run .

# Print the memory and code size of each shipped solver. For another processor: make sizes FOR=arm
sizes:
	@go run ./docs/sizes -arch=$(FOR) generated/*

# Redraw the pictures of the tools.
pictures:
	go run ./cmd/drivesim -plot docs/img/drive.svg > /dev/null
	go run ./cmd/quadgen sweep -vary speed=0:6000:61 -vary torque=-250:250:51 -plot docs/img/map.svg \
		specs/eesmdrive.quad > /dev/null
	go run ./cmd/quadgen simulate -next 'x0=X[:,1]' -show 'F[0]' -plot docs/img/cartpole.svg specs/cartpole.quad > /dev/null
