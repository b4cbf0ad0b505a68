from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("analyses", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="analysis",
            name="fresh",
            field=models.BooleanField(default=False, help_text="It ignores the plans found before."),
        ),
    ]
