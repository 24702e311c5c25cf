import java.io.ByteArrayOutputStream;
import java.io.File;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.s9api.Processor;

/** Saxon.java STYLESHEET INPUT...: prints the results, and on standard error the seconds of the quickest pass. */
class Saxon {
    public static void main(String[] files) throws Exception {
        var saxon = new Processor(false);
        var style = saxon.newXsltCompiler().compile(new StreamSource(new File(files[0])));
        var results = new ByteArrayOutputStream();
        double quickest = Double.MAX_VALUE, total = 0;
        for (int passes = 0; total < (passes == 1 ? 15 : 5); passes++) {
            results.reset();
            long start = System.nanoTime();
            for (int input = 1; input < files.length; input++) {
                var run = style.load();
                run.setSource(new StreamSource(new File(files[input])));
                run.setDestination(saxon.newSerializer(results));
                run.transform();
            }
            double seconds = (System.nanoTime() - start) / 1e9;
            quickest = Math.min(quickest, seconds);
            total += seconds;
        }
        results.writeTo(System.out);
        System.out.flush();
        System.err.println(quickest);
    }
}
