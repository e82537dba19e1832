package testbed

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// install returns the cache folder with the given name, and calls fill for it the
// first time. Programs that run at once take turns.
func install(ctx context.Context, name string, fill func(folder string) error) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	folder := filepath.Join(cache, "spade-engines", name)
	if err := os.MkdirAll(filepath.Dir(folder), 0o755); err != nil {
		return "", err
	}
	lock := flock.New(folder + ".lock")
	if _, err := lock.TryLockContext(ctx, 100*time.Millisecond); err != nil {
		return "", err
	}
	defer lock.Close()

	marker := filepath.Join(folder, "installed")
	if _, err := os.Stat(marker); err == nil {
		return folder, nil
	}
	fmt.Fprintf(os.Stderr, "Installing %s in %s\n", name, filepath.Dir(folder))
	if err := errors.Join(os.RemoveAll(folder), os.Mkdir(folder, 0o755)); err != nil {
		return "", err
	}
	if err := fill(folder); err != nil {
		return "", err
	}
	return folder, os.WriteFile(marker, nil, 0o644)
}

// require says what to install if a program is missing.
func require(program, what string) error {
	if _, err := exec.LookPath(program); err != nil {
		return fmt.Errorf("%s is not on the PATH: install %s", program, what)
	}
	return nil
}

func requireJava() error {
	return require("java", "Java 17 or later (on Debian: apt install openjdk-17-jre-headless)")
}

func run(ctx context.Context, folder, program string, arguments ...string) error {
	cmd := exec.CommandContext(ctx, program, arguments...)
	cmd.Dir = folder
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", cmd, err, output)
	}
	return nil
}

// installJars fetches Maven artifacts, each "group:artifact:version", with
// their dependencies, and returns the class path.
func installJars(ctx context.Context, name string, artifacts ...string) (string, error) {
	folder, err := install(ctx, name, func(folder string) error {
		if err := require("mvn", "Maven (on Debian: apt install maven)"); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, "pom.xml"), pom(artifacts), 0o644); err != nil {
			return err
		}
		return run(ctx, folder, "mvn", "--batch-mode", "--quiet", "-DoutputDirectory=lib",
			"org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies")
	})
	return filepath.Join(folder, "lib", "*"), err
}

func pom(artifacts []string) []byte {
	text := []byte("<project><modelVersion>4.0.0</modelVersion>" +
		"<groupId>spade</groupId><artifactId>engine</artifactId><version>1</version><dependencies>\n")
	for _, artifact := range artifacts {
		part := strings.Split(artifact, ":")
		text = fmt.Appendf(text, "<dependency><groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version></dependency>\n",
			part[0], part[1], part[2])
	}
	return append(text, "</dependencies></project>\n"...)
}

// java returns a command line that favours a quick start and a small heap.
func java(classPath string, arguments ...string) []string {
	return append([]string{
		"java", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-Xms256m", "-Xmx4g", "-Xss16m",
		"-Djava.net.preferIPv4Stack=true", "-cp", classPath,
	}, arguments...)
}
