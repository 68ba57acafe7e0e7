package interop;

import de.adorsys.psd2.xs2a.config.EnableXs2aInterface;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.autoconfigure.domain.EntityScan;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;

/** adorsys XS2A, its consent management and its stub bank in one process. */
@SpringBootApplication(scanBasePackages = {"de.adorsys.psd2.stub", "de.adorsys.psd2.report"})
@EnableXs2aInterface
@EntityScan("de.adorsys.psd2")
@EnableJpaRepositories({"de.adorsys.psd2.consent.repository", "de.adorsys.psd2.event", "de.adorsys.psd2.report.jpa"})
public class Launcher {
  public static void main(String[] args) {
    SpringApplication.run(Launcher.class, args);
  }
}
