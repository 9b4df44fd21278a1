// Prints each activity of a file as MPXJ reads it. With a second word, MPXJ's own scheduler moves them first.

import org.mpxj.ProjectFile;
import org.mpxj.Task;
import org.mpxj.cpm.MicrosoftScheduler;
import org.mpxj.reader.UniversalProjectReader;

public class Reschedule {
  public static void main(String[] words) throws Exception {
    for (ProjectFile project : new UniversalProjectReader().readAll(words[0])) {
      if (words.length > 1) new MicrosoftScheduler().schedule(project, project.getProjectProperties().getStartDate());
      for (Task task : project.getTasks()) {
        String id = task.getActivityID() != null ? task.getActivityID() : task.getText(1);
        if (id == null || task.getSummary()) continue;
        System.out.println("task\t" + id + "\t" + task.getStart() + "\t" + task.getFinish() + "\t" + task.getPredecessors().size());
      }
    }
  }
}
