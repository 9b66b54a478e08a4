# How the two libraries are built, for the Makefile and for CMakeLists.txt. SOURCE is the checkout.

SOURCE ?= .
# A cross build keeps its libraries and tests apart.
BUILD := build
CARGO ?= cargo
CARGO_TARGET_DIR ?= $(CURDIR)/target
OBJCOPY ?= objcopy
export CARGO CARGO_TARGET_DIR

VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q}' "$(SOURCE)/Cargo.toml")
MAJOR := $(firstword $(subst ., ,$(VERSION)))
RELEASE := $(CARGO_TARGET_DIR)/release
SHARED := $(BUILD)/lib/liblowbound.so.$(VERSION)
STATIC := $(BUILD)/lib/liblowbound.a
SYSTEM_LIBS := -lpthread -ldl -lm
# The command's crates are left out, unless it is built here: with other features, cargo would compile the library again.
CARGO_FLAGS ?= $(shell test -e "$(RELEASE)/lowbound" || echo --no-default-features)

.PHONY: libraries FORCE
.DELETE_ON_ERROR:

libraries: $(SHARED) $(STATIC)

# The touch happens only if cargo rebuilt or the header changed, so nothing below is linked again for nothing.
$(BUILD)/cargo.stamp: FORCE
	$(CARGO) build --manifest-path "$(SOURCE)/Cargo.toml" --release --locked --lib $(CARGO_FLAGS)
	@mkdir -p $(@D) && if [ ! -e $@ ] || [ "$(RELEASE)/liblowbound.a" -nt $@ ] || \
	    [ "$(SOURCE)/include/lowbound.h" -nt $@ ]; then touch $@; fi

# One object whose only global symbols are the header's, so that neither library can clash with its host.
# Rust's function names stay, for profilers.
$(BUILD)/lowbound.o: $(BUILD)/cargo.stamp
	$(LD) -r --gc-sections --force-group-allocation -o $@ "$(RELEASE)/liblowbound.a" \
	    $$(sed -n 's/^[a-z].*[ *]\(lowbound_[a-z0-9_]*\)([^*].*/--require-defined=\1/p' "$(SOURCE)/include/lowbound.h")
	$(OBJCOPY) --wildcard --keep-global-symbol='lowbound_*' --remove-section='.llvm*' \
	    --strip-unneeded --keep-symbol='_ZN*' --keep-symbol='_R*' $@

$(STATIC): $(BUILD)/lowbound.o
	@mkdir -p $(@D)
	$(AR) rcs $@ $<

$(SHARED): $(BUILD)/lowbound.o
	@mkdir -p $(@D)
	$(CC) -shared $(LDFLAGS) -Wl,-soname,liblowbound.so.$(MAJOR),-z,defs,-z,noexecstack -o $@ $< $(SYSTEM_LIBS)
	ln -sf $(@F) $(@D)/liblowbound.so.$(MAJOR)
	ln -sf liblowbound.so.$(MAJOR) $(@D)/liblowbound.so
